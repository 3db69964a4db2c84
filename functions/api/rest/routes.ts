import { ACCOUNT_ROUTES } from './account.ts';
import { COMPARISON_ROUTES } from './comparisons.ts';
import { CONFIG_ROUTES } from './configs.ts';
import { COPY_ROUTES } from './copies.ts';
import { CRAWL_ROUTES } from './crawls.ts';
import { DATA_ROUTES } from './data.ts';
import { ENRICHMENT_ROUTES } from './enrichment.ts';
import { ESTIMATE_ROUTES } from './estimates.ts';
import { EXPORT_ROUTES } from './exports.ts';
import { GAPS_ROUTE } from './gaps.ts';
import { INSIGHT_ROUTES } from './insight.ts';
import { INSPECTION_ROUTES } from './inspection.ts';
import { LOGIN_ROUTES } from './logins.ts';
import { LOG_ROUTES } from './logs.ts';
import { LOOP_ROUTES } from './loops.ts';
import { MONITORING_ROUTES } from './monitoring.ts';
import { NOTIFICATION_ROUTES } from './notifications.ts';
import { OBSERVATION_ROUTES } from './observations.ts';
import { OWNERSHIP_ROUTES } from './ownership.ts';
import { PROGRESS_ROUTE } from './progress.ts';
import { PROJECT_ROUTES } from './projects.ts';
import { RANKING_DATA_ROUTES } from './ranking-data.ts';
import { RANKING_ROUTES } from './rankings.ts';
import { RESULT_ROUTES } from './results.ts';
import type { Route } from './route.ts';
import { RULE_ROUTES } from './rules.ts';
import { SCHEDULE_ROUTES } from './schedules.ts';
import { PUBLIC_SEARCH_ROUTE, SEARCH_ROUTE } from './search.ts';
import { SECRET_ROUTES } from './secrets.ts';
import { SEGMENT_ROUTES } from './segments.ts';
import { SESSION_ROUTES } from './session.ts';
import { USER_FILE_ROUTES } from './user-files.ts';
import { USER_ROUTES } from './users.ts';

export const ROUTE_GROUPS: Record<string, readonly Route[]> = {
  Account: [...ACCOUNT_ROUTES, ...SECRET_ROUTES, ...LOGIN_ROUTES],
  Users: [...SESSION_ROUTES, ...USER_ROUTES],
  Projects: [...PROJECT_ROUTES, ...OWNERSHIP_ROUTES, PUBLIC_SEARCH_ROUTE],
  Configurations: CONFIG_ROUTES,
  Crawls: [...CRAWL_ROUTES, PROGRESS_ROUTE, ...RESULT_ROUTES, ...INSPECTION_ROUTES],
  Loops: LOOP_ROUTES,
  Monitoring: [...MONITORING_ROUTES, ...COMPARISON_ROUTES],
  Rules: RULE_ROUTES,
  Costs: ESTIMATE_ROUTES,
  Schedules: SCHEDULE_ROUTES,
  Notifications: NOTIFICATION_ROUTES,
  Data: [...DATA_ROUTES, SEARCH_ROUTE, GAPS_ROUTE],
  Insight: INSIGHT_ROUTES,
  Files: USER_FILE_ROUTES,
  Rankings: [...RANKING_ROUTES, ...RANKING_DATA_ROUTES],
  Logs: LOG_ROUTES,
  Observations: [...ENRICHMENT_ROUTES, ...OBSERVATION_ROUTES],
  Segments: SEGMENT_ROUTES,
  Exports: EXPORT_ROUTES,
  Copies: COPY_ROUTES,
};

export const ROUTES = Object.values(ROUTE_GROUPS).flat();
