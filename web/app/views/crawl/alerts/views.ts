import type { Alert } from '../../../../../shared/monitor/alerts.ts';
import { addressOf } from '../../../shell/address.ts';
import { FAILURE_NAMES } from '../../../text/statuses.ts';
import { changesFor, type Selection } from '../rows/selection.ts';

const FAILED = Object.keys(FAILURE_NAMES).join('\n');
const REQUESTED = `success\n${FAILED}`;

const pages = (change: string, selection: Partial<Selection>): string =>
  addressOf('/pages', { change, ...changesFor(selection) });

/** Where in a comparison to look into each kind of alert. The others lead to its overview. */
export const ALERT_VIEWS: Partial<Record<Alert['type'], string>> = {
  site_unreachable: pages('changed', {
    conditions: [
      ['previous_status_code', 'lt', '300'],
      ['current_fetch_status', 'one_of', REQUESTED],
      ['current_status_code_range', 'not_one_of', 'ok\nredirect\nclient_error'],
    ],
  }),
  new_broken_links: pages('', {
    conditions: [
      ['current_fetch_status', 'one_of', REQUESTED],
      ['current_status_code_range', 'not_one_of', 'ok\nredirect'],
      ['previous_status_code_range', 'not_one_of', 'client_error\nserver_error'],
      ['previous_fetch_status', 'not_one_of', FAILED],
    ],
  }),
  new_noindex_pages: pages('', {
    conditions: [
      ['current_meta_robots_index', 'equals', 'false'],
      ['previous_meta_robots_index', 'not_equals', 'false'],
    ],
  }),
  new_redirects: pages('changed', {
    conditions: [
      ['previous_indexable', 'equals', 'true'],
      ['current_status_code_range', 'one_of', 'redirect'],
    ],
  }),
  lost_canonicals: pages('changed', {
    conditions: [['changed_fields', 'equals', 'rel_canonical']],
    columns: ['url', 'previous_rel_canonical', 'current_rel_canonical'],
  }),
  new_errors: addressOf('/findings', { status: 'new' }),
  disappeared_pages: pages('', {
    conditions: [
      ['previous_status_code', 'lt', '300'],
      ['current_fetch_status', 'not_one_of', REQUESTED],
    ],
  }),
  new_pages_detected: pages('new', { conditions: [['current_status_code', 'lt', '300']] }),
  response_time_spike: pages('all', {
    columns: ['url', 'previous_load_time', 'current_load_time', 'load_time_change'],
    sort: { field: 'load_time_change', order: 'desc' },
  }),
};
