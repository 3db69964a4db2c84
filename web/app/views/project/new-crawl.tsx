import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { launchIn, launchUrl } from '../../api/crawls.ts';
import { may, mayCrawl, useViewer } from '../../api/session.ts';
import type { Config, ProjectReply } from '../../api/types.ts';
import { ActionButton } from '../../ui/button.tsx';
import { DialogButton, DialogForm } from '../../ui/dialog.tsx';
import { textOf } from '../../ui/form.tsx';
import { type Choices, Select } from '../../ui/inputs.tsx';

export function choicesOf(configs: readonly Config[]): Choices {
  return configs.map(({ id, name }) => [String(id), name]);
}

/** It asks which settings to use, if the project has any. */
export function NewCrawl({ project, crawl_configs }: ProjectReply): ReactNode {
  const viewer = useViewer();
  const [, navigate] = useLocation();
  const { start_url } = project;
  const start = async (id?: string): Promise<void> => {
    const crawl = await (may(viewer, 'projects:write')
      ? launchIn(project.id, { id, start_url })
      : launchUrl({ start_url }));
    navigate(`/crawls/${crawl.id}`);
  };
  const button = { kind: 'primary', icon: Play, children: 'New crawl' } as const;
  if (!mayCrawl(viewer)) return null;
  if (crawl_configs.length === 0) return <ActionButton {...button} act={() => start()} />;
  return (
    <DialogButton button={button} title="Start a crawl">
      <DialogForm submit="Start crawl" onSubmit={(values) => start(textOf(values, 'config'))}>
        <Select
          name="config"
          label="Configuration"
          choices={[...choicesOf(crawl_configs), ['', 'The default settings']]}
        />
      </DialogForm>
    </DialogButton>
  );
}
