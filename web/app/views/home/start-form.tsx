import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { launchUrl } from '../../api/crawls.ts';
import { hasTier, refreshSession, useViewer } from '../../api/session.ts';
import { startUrlOf } from '../../text/urls.ts';
import { Form, fieldError, textOf } from '../../ui/form.tsx';
import { Checkbox, Input } from '../../ui/inputs.tsx';

const NUMBERS = ['max_url', 'max_speed'];
const SWITCHES = ['check_external_links', 'js_rendering'];

/** Only what was given, since a guest may give nothing but the URL. */
function settingsOf(values: FormData): Record<string, unknown> {
  const start_url = startUrlOf(textOf(values, 'start_url'));
  if (start_url === undefined) throw fieldError('start_url', 'Give the address of a website, such as example.com.');
  const isGiven = (name: string): boolean => textOf(values, name) !== '';
  return Object.fromEntries([
    ['start_url', start_url],
    ...NUMBERS.filter(isGiven).map((name) => [name, Number(values.get(name))]),
    ...SWITCHES.filter(isGiven).map((name) => [name, true]),
  ]);
}

/** Whoever uses a local server has also started it, and often to audit a site that is still on the same machine. */
function withRemedy(error: Error): Error {
  if (!error.message.endsWith('not allowed here.')) return error;
  return fieldError('start_url', `${error.message} Start Gossamer with --allow-private to crawl it.`);
}

export function StartForm({ url }: { url?: string }): ReactNode {
  const viewer = useViewer();
  const [, navigate] = useLocation();
  const start = async (values: FormData): Promise<void> => {
    const { id } = await launchUrl(settingsOf(values)).catch((error: Error) => {
      throw viewer.local ? withRemedy(error) : error;
    });
    navigate(`/crawls/${id}`);
    // It counts a guest's crawls.
    await refreshSession();
  };
  const options = hasTier(viewer, 'user') && (
    <details className="options">
      <summary>Options</summary>
      <div className="form-grid">
        <Input name="max_url" label="Most pages" type="number" min="1" placeholder="2,000,000" />
        <Input name="max_speed" label="Requests a second" type="number" min="0.1" step="any" placeholder="10" />
        <Checkbox name="check_external_links" label="Check links to other sites" />
        {hasTier(viewer, 'extra') && <Checkbox name="js_rendering" label="Run JavaScript" />}
      </div>
    </details>
  );
  return (
    <Form className="start" submit="Start crawl" onSubmit={start} aside={options}>
      <Input
        name="start_url"
        label="Site address"
        inputMode="url"
        placeholder="example.com"
        defaultValue={url}
        required
      />
    </Form>
  );
}
