import type { CrawlConfig } from '../crawl/config.ts';
import type { Outside } from '../outside/outcome.ts';
import { fieldsOf } from '../query/catalogue.ts';
import type { Field } from '../query/field.ts';

/** What counts people, with those who came from search first. A table that the user joined goes by its columns' names. */
const OF_VISITORS = [
  /^gsc_clicks$/,
  /^ga_seo_sessions$/,
  /^seo_visits$/,
  /^ga_sessions$/,
  /^piano_visits$/,
  /^user_(?:url_|organic_|seo_|total_)?(?:clicks|klicks|clics|visits|sessions|entrances|traffic)$/,
  /^(?:ga|piano|user)_(?:page_?)?views$/,
];
const OF_BOTS = [/^googlebot_hits$/, /^logs_bot_hits$/, /^user_(?:googlebot_|bot_)?hits$/];
const JOINED_NAME = /^(?:user|gsc|ga|piano|majestic|backlink|logs|googlebot|seo|ai)_/;

/** The field of pages by which a crawl's problems are weighed. */
export interface Traffic {
  readonly field: Field;
  /** A bot asks for any URL that it has heard of, so its hits do not show that the site means a page to be found. */
  readonly countsVisitors: boolean;
}

function isNumber({ type, arity }: Pick<Field, 'type' | 'arity'>): boolean {
  return arity === 'one' && (type === 'natural' || type === 'float');
}

/** The one that `traffic_field` names, or else the best that was joined. Undefined if the crawl has none. */
export function trafficOf(crawl: {
  readonly config: Pick<CrawlConfig, 'custom_fields'> & Partial<Pick<CrawlConfig, 'traffic_field'>>;
  readonly outside?: Outside;
}): Traffic | undefined {
  const numbers = fieldsOf('pages', crawl).filter(isNumber);
  const named = crawl.config.traffic_field;
  const field = named
    ? numbers.find(({ name }) => name === named)
    : [...OF_VISITORS, ...OF_BOTS].flatMap((pattern) => numbers.find(({ name }) => pattern.test(name)) ?? [])[0];
  return field && { field, countsVisitors: !/(?:^|_)(?:googlebot|bot|hits)(?:_|$)/.test(field.name) };
}

/** Which fields are joined is known only when the data has come, and a crawl then says if it lacks this one. */
export function mayBeTraffic(config: Pick<CrawlConfig, 'custom_fields' | 'traffic_field'>): boolean {
  return !config.traffic_field || JOINED_NAME.test(config.traffic_field) || trafficOf({ config }) !== undefined;
}
