import { hash } from 'node:crypto';
import type { Rule, Severity } from '../../shared/audit/rule.ts';
import type { Database } from '../../shared/query/database.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import type { Finding, Gate } from './gate.ts';

/** GitHub shows no more of one run. */
const MAX_RESULTS = 5000;
const LEVELS: Record<Severity, string> = { error: 'error', warning: 'warning', info: 'note' };

/** The file that a URL was served from, by its path from the working folder. */
export type Locate = (url: string) => string | undefined;

/** In a message, square brackets make a link and braces a placeholder. */
function plain(text: string): { text: string } {
  return { text: text.replace(/[\\[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') };
}

/** URLs allow a few characters that URIs do not. */
function uriOf(url: string): string {
  const start = url.indexOf('/', 'https://'.length);
  return (
    url.slice(0, start) + url.slice(start).replace(/[^\w\-.~:/?#@!$&'()*+,;=%]|%(?![\da-f]{2})/gi, encodeURIComponent)
  );
}

/** SARIF 2.1.0: what fails the gate first, then what is new, then the worst. Reads `judged`. */
export async function sarifReport(
  database: Database,
  rules: readonly Rule[],
  gate: Gate,
  locate: Locate,
  { verdict, partial }: Summary,
): Promise<string> {
  const findings = await database.rows<Finding>(
    `FROM judged ORDER BY fails DESC, is_new DESC, place LIMIT ${MAX_RESULTS}`,
  );
  const omitted = (await database.number('SELECT count(*) FROM issues')) - findings.length;
  const results = findings.map(({ url, rule, severity, details, identity, is_new }) => {
    const ruleIndex = rules.findIndex(({ id }) => id === rule);
    const uri = locate(url)?.split('/').map(encodeURIComponent).join('/') ?? uriOf(url);
    return {
      ruleId: rule,
      ruleIndex,
      level: LEVELS[severity],
      message: plain(`${rules[ruleIndex]?.title ?? rule}, at ${url}: ${details}`),
      locations: [{ physicalLocation: { artifactLocation: { uri }, region: { startLine: 1 } } }],
      partialFingerprints: { 'gossamerFinding/v1': hash('sha256', identity) },
      ...(gate.baseline !== null && { baselineState: is_new ? 'new' : 'unchanged' }),
    };
  });
  const descriptions = rules.map(({ id, category, severity, title, why, fix }) => ({
    id,
    shortDescription: { text: title },
    fullDescription: { text: why },
    help: { text: fix },
    defaultConfiguration: { level: LEVELS[severity] },
    properties: { tags: [category] },
  }));
  const driver = { name: 'Gossamer', version: PRODUCT_VERSION, rules: descriptions };
  const said = [verdict, partial].filter((sentence) => sentence !== null).join(' ');
  const run = {
    ...(said !== '' && { automationDetails: { description: plain(said) } }),
    tool: { driver },
    results,
    properties: { omittedResults: omitted },
  };
  return `${JSON.stringify({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] })}\n`;
}
