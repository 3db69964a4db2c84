import * as z from 'zod';
import { updateCrawl } from '../crawl/record.ts';
import { InputError } from '../errors.ts';
import { hostOf } from '../http/address-guard.ts';
import { isObject } from '../input.ts';
import { domainOf, isUnder, type Scope } from '../url/scope.ts';
import { type Connector, Count, cutOffNote, type Order, type Receipt } from './connector.ts';
import { serviceUrl } from './services.ts';

type MajesticOrder = Order<'majestic_params'>;

/** Each costs 5,000 of a subscription's analysis units. */
const MAX_HOSTS = 10;

/** What Majestic said of a crawl's site as a whole. */
export interface BacklinkSurvey {
  readonly hosts: readonly { readonly name: string; readonly isRead: boolean; readonly indexedOn: string | null }[];
  readonly domain: { readonly name: string; readonly trustFlow: number; readonly citationFlow: number } | null;
}

const Flows = z.object({ TrustFlow: Count, CitationFlow: Count });
const TopPages = z.object({
  IndexBuildDate: z.string().optional(),
  DataTables: z.object({
    Matches: z.object({ Data: z.array(Flows.extend({ URL: z.string(), ExtBackLinks: Count, RefDomains: Count })) }),
  }),
});
const ItemInfo = z.object({ DataTables: z.object({ Results: z.object({ Data: z.tuple([Flows]) }) }) });

function causeIn(json: unknown): string | undefined {
  return isObject(json) && json.Code !== 'OK' ? [json.Code, json.ErrorMessage].filter(Boolean).join(': ') : undefined;
}

/** https://developer-support.majestic.com/api. It is posted, which keeps the key out of the URL. */
function command<Reply>(
  { ports, settings, login, client }: MajesticOrder,
  what: string,
  parameters: Record<string, string>,
  reply: z.ZodType<Reply>,
): Promise<Reply> {
  const keys: Record<string, string> = login.api_key
    ? { app_api_key: String(login.api_key) }
    : { accesstoken: String(login.access_token), privatekey: String(login.private_key) };
  return client.call({
    what,
    url: `${serviceUrl(ports.outlets, 'majestic')}/api/json`,
    body: new URLSearchParams({ ...parameters, datasource: settings.datasource, ...keys }),
    secrets: Object.values(keys),
    reply,
    explain: causeIn,
    isRefusal: (json) => Boolean(causeIn(json)),
  });
}

/** A root domain's answer covers its subdomains. */
export function hostsToAsk({ origins, domain }: Scope): string[] {
  const hosts = [...new Set([...(domain === null ? [] : [`http://${domain}`]), ...origins].map(hostOf))];
  const roots = hosts.filter((host) => !host.includes(':') && domainOf(`http://${host}`) === host);
  return hosts.filter((host) => !roots.some((root) => root !== host && isUnder(host, root)));
}

/** Gives a failure that the user may see, in the place of throwing it. */
function shown(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

export const MAJESTIC: Connector<'majestic_params'> = {
  key: 'majestic_params',
  source: 'majestic',
  title: 'Majestic',
  measures: [
    { name: 'backlink_count', merge: 'sum', meaning: 'The links to it from other sites, in Majestic.' },
    // One domain may link to several of a URL's forms.
    { name: 'backlink_domain_count', merge: 'max', meaning: 'The domains that link to it, at the least.' },
    { name: 'majestic_trust_flow', merge: 'max', meaning: 'Its Trust Flow, from 0 to 100.' },
    { name: 'majestic_citation_flow', merge: 'max', meaning: 'Its Citation Flow, from 0 to 100.' },
  ],
  async read(order): Promise<Receipt> {
    const { ports, crawl, settings, scope, add } = order;
    const names = hostsToAsk(scope);
    const gaps = new Set(names.length > MAX_HOSTS ? [`Only the first ${MAX_HOSTS} hosts were asked about.`] : []);
    const hosts: BacklinkSurvey['hosts'][number][] = [];
    for (const name of names.slice(0, MAX_HOSTS)) {
      const query = { cmd: 'GetTopPages', Query: name, Count: String(settings.max_rows) };
      const reply = await command(order, `the pages of ${name}`, query, TopPages).catch(shown);
      if (reply instanceof InputError) {
        // What has been paid for is kept.
        if (hosts.length === 0) throw reply;
        gaps.add(reply.message);
        hosts.push({ name, isRead: false, indexedOn: null });
        continue;
      }
      const rows = reply.DataTables.Matches.Data;
      await add(
        rows.map((row) => ({
          url: row.URL,
          values: {
            backlink_count: row.ExtBackLinks,
            backlink_domain_count: row.RefDomains,
            majestic_trust_flow: row.TrustFlow,
            majestic_citation_flow: row.CitationFlow,
          },
        })),
      );
      if (rows.length >= settings.max_rows) gaps.add(cutOffNote(settings.max_rows));
      hosts.push({ name, isRead: true, indexedOn: reply.IndexBuildDate?.slice(0, 10) ?? null });
    }
    const domain = await surveyDomain(order).catch(shown);
    const backlinks = { hosts, domain: domain instanceof InputError ? null : domain };
    await updateCrawl(ports.table, crawl.id, { backlinks }, { stage: [crawl.stage] });
    const notes = [`From the ${settings.datasource} index.`, ...gaps];
    return { notes: domain instanceof InputError ? [...notes, domain.message] : notes, isComplete: gaps.size === 0 };
  },
};

async function surveyDomain(order: MajesticOrder): Promise<BacklinkSurvey['domain']> {
  const name = domainOf(order.homeUrl) ?? hostOf(order.homeUrl);
  const query = { cmd: 'GetIndexItemInfo', items: '1', item0: name };
  const [flows] = (await command(order, `the figures of ${name}`, query, ItemInfo)).DataTables.Results.Data;
  return { name, trustFlow: flows.TrustFlow, citationFlow: flows.CitationFlow };
}
