/** Between a configuration's `alerts` and `trigger_coc`, and the controls that edit them. A control is named by its path. */
import type { Settings } from '../../../api/types.ts';
import { fieldError, numberOf, textOf } from '../../../ui/form.tsx';

export const MAX_THRESHOLDS = 20;
/** What a threshold's `rule` control holds when it counts by a filter. */
export const BY_FILTER = '';

/** The alerts that are raised from some number on. */
export const BUILT_IN = [
  { key: 'new_broken_links', label: 'Newly broken URLs', unit: 'Fewest broken URLs', usual: 1 },
  { key: 'new_noindex_pages', label: 'Pages newly set to noindex', unit: 'Fewest noindex pages', usual: 1 },
  { key: 'new_errors', label: 'Any other new error', unit: 'Fewest URLs with it', usual: 1 },
  { key: 'new_redirects', label: 'Many pages that now redirect', unit: 'Fewest redirected pages', usual: 3 },
  { key: 'lost_canonicals', label: 'Pages that lost their canonical', unit: 'Fewest such pages', usual: 1 },
  { key: 'disappeared_pages', label: 'Pages that have disappeared', unit: 'Fewest pages gone', usual: 1 },
  { key: 'new_pages_detected', label: 'New pages', unit: 'Fewest new pages', usual: 1 },
  { key: 'response_time_spike', label: 'A spike in response time', unit: 'Mean response, in ms', usual: 2000 },
] as const;

export const BOUNDS = { above: 'Is above', below: 'Is below', rise: 'Has risen by', fall: 'Has fallen by' };

function filterIn(values: FormData, name: string): unknown {
  try {
    return JSON.parse(textOf(values, name));
  } catch (error) {
    throw fieldError(name, `This is not valid JSON. ${(error as Error).message}`);
  }
}

function thresholdIn(values: FormData, path: string): Settings {
  const rule = textOf(values, `${path}.rule`);
  const table = textOf(values, `${path}.table`);
  const bounds = Object.keys(BOUNDS).map((bound) => [bound, numberOf(values, `${path}.${bound}`)]);
  if (bounds.every(([, value]) => value === undefined))
    throw fieldError(`${path}.above`, 'Give at least one of these.');
  return {
    name: textOf(values, `${path}.name`).trim() || undefined,
    ...(rule === BY_FILTER
      ? { filter: filterIn(values, `${path}.filter`), table: table === 'pages' ? undefined : table }
      : { rule }),
    ...Object.fromEntries(bounds),
    severity: textOf(values, `${path}.severity`),
  };
}

export function monitoringIn(values: FormData): Settings {
  const thresholds: Settings[] = [];
  for (let at = 0; values.has(`alerts.thresholds.${at}.severity`); at++)
    thresholds.push(thresholdIn(values, `alerts.thresholds.${at}`));
  const builtIn = BUILT_IN.map(({ key }) => [key, values.has(`alerts.${key}.on`) && numberOf(values, `alerts.${key}`)]);
  return {
    trigger_coc: values.has('trigger_coc'),
    alerts: { ...Object.fromEntries(builtIn), robots_txt_changed: values.has('alerts.robots_txt_changed'), thresholds },
  };
}
