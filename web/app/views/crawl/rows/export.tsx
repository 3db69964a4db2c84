import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { counted } from '../../../../../shared/text/strings.ts';
import type { Search, Source } from '../../../api/data.ts';
import { downloadRows } from '../../../api/downloads.ts';
import { DialogButton, DialogForm } from '../../../ui/dialog.tsx';
import { textOf } from '../../../ui/form.tsx';
import { Checkbox, Select } from '../../../ui/inputs.tsx';
import { announce } from '../../../ui/toasts.tsx';

const FORMS: Readonly<Record<string, object>> = {
  CSV: { output_format: 'csv', output_format_parameters: { csv_delimiter: ',' } },
  'CSV with semicolons': { output_format: 'csv', output_format_parameters: { csv_delimiter: ';' } },
  'JSON Lines': { output_format: 'json' },
  Parquet: { output_format: 'parquet' },
};

export function ExportButton({ source, query, total }: { source: Source; query: Search; total: number }): ReactNode {
  const run = async (values: FormData): Promise<void> => {
    const fields = values.has('is_whole') ? undefined : query.fields;
    const rows = await downloadRows(source, { ...query, fields }, FORMS[textOf(values, 'form')] ?? {});
    announce(`Exported ${counted(rows, 'row')}.`);
  };
  return (
    <DialogButton
      button={{ icon: Download, children: 'Export', disabled: total === 0 }}
      title={`Export ${counted(total, 'row')}`}
    >
      <DialogForm submit="Download" onSubmit={run}>
        <Select name="form" label="Format" choices={Object.keys(FORMS).map((name) => [name, name])} />
        <Checkbox
          name="is_whole"
          label="Include every field"
          hint="Otherwise the file has the columns on the screen."
        />
      </DialogForm>
    </DialogButton>
  );
}
