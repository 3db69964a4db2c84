import { Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FileKind } from '../../../../../shared/uploads/record.ts';
import { request } from '../../../api/client.ts';
import { DialogButton, DialogForm } from '../../../ui/dialog.tsx';
import { fieldError, textOf } from '../../../ui/form.tsx';
import { Input, Select } from '../../../ui/inputs.tsx';

export const KINDS: Record<FileKind, { readonly label: string; readonly collection: string }> = {
  ingest: { label: 'Data about pages', collection: 'ingest_files' },
  seed: { label: 'URLs to crawl', collection: 'ingest_files' },
  log: { label: 'Server log', collection: 'log_files' },
  ranking: { label: 'Search rankings', collection: 'ranking_files' },
};

function optionsIn(text: string): Record<string, string> {
  const pairs = text.split(';').flatMap((pair) => (pair.trim() === '' ? [] : [/^([^=]+)=(.*)$/.exec(pair)]));
  if (pairs.includes(null)) throw fieldError('options', 'Write each as a name, = and a value, with ; between them.');
  return Object.fromEntries(pairs.map((pair) => [pair?.[1]?.trim(), pair?.[2]?.trim()]));
}

/** By a signed link, so that its size is no matter. */
async function send(projectId: string, kind: FileKind, file: File, options: Record<string, string>): Promise<void> {
  const path = `/projects/${projectId}/${KINDS[kind].collection}`;
  const { user_file, upload_url } = await request<{ user_file: { id: string }; upload_url: string }>(
    'POST',
    `${path}/uploads`,
    {
      user_file: { name: file.name, size: file.size, kind, options },
    },
  );
  const sent = await fetch(upload_url, { method: 'PUT', body: file }).catch(() => undefined);
  if (sent?.ok) return request('POST', `${path}/${user_file.id}/complete`);
  await request('DELETE', `${path}/${user_file.id}`);
  throw fieldError('file', `The file ${file.name} could not be sent. Try again.`);
}

export function UploadButton({ projectId, kind }: { projectId: string; kind?: FileKind }): ReactNode {
  const upload = async (values: FormData): Promise<void> => {
    const options = optionsIn(textOf(values, 'options'));
    const files = values.getAll('file') as File[];
    // Before any is sent, or a second try would send those again.
    const empty = files.find(({ size }) => size === 0);
    if (empty) throw fieldError('file', `The file ${empty.name} is empty.`);
    for (const file of files) await send(projectId, textOf(values, 'kind') as FileKind, file, options);
  };
  return (
    <DialogButton button={{ icon: Upload, children: 'Upload files' }} title="Upload files">
      <DialogForm submit="Upload" onSubmit={upload}>
        <Select
          name="kind"
          label="What they hold"
          defaultValue={kind}
          choices={Object.entries(KINDS).map(([value, { label }]) => [value, label])}
        />
        <Input name="file" type="file" label="Files" multiple required hint="Plain, zipped or gzipped." />
        <Input
          name="options"
          label="Options"
          hint="Only if a file was refused as unclear, and its message names one. For example: decimal=comma; sheet=Sales"
        />
      </DialogForm>
    </DialogButton>
  );
}
