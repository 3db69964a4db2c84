import type { CrawlConfig } from '../crawl/config.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Frontier } from '../crawl/wave.ts';
import { customRule } from './custom-rules.ts';
import type { Need, Rule } from './rule.ts';
import { RULES } from './rules.ts';

export type AuditConfig = Pick<CrawlConfig, 'rules' | 'custom_rules' | 'custom_fields'>;

/** The rules that a configuration leaves on, at its thresholds and severities, and then its own. */
export function rulesOf(config: AuditConfig): Rule[] {
  const builtIn = RULES.flatMap((rule) => {
    const setting = config.rules[rule.id];
    if (setting === undefined) return rule;
    const { enabled = true, severity, threshold } = setting;
    const tuned = (threshold !== undefined && rule.threshold?.at(threshold)) || rule;
    return enabled ? { ...inFull(tuned), severity: severity ?? rule.severity, isPinned: severity !== undefined } : [];
  });
  return [...builtIn, ...config.custom_rules.map((rule) => customRule(rule, config))];
}

function inFull(rule: Rule): Rule {
  const { isTaste: _a, isAboutContent: _b, yieldsTo: _c, followsFrom: _d, quietWhen: _e, foldWhen: _f, ...rest } = rule;
  return rest;
}

/** How far a crawl got. The default is as far as it can. */
type Extent = Pick<Crawl, 'endReason' | 'listedUrls'> & Pick<Frontier, 'linksExhausted'>;

/** Those of them that a crawl has gathered enough for. */
export function rulesFor(
  config: CrawlConfig,
  extent: Extent = { endReason: 'ok', listedUrls: 0, linksExhausted: true },
): Rule[] {
  const { endReason, listedUrls, linksExhausted } = extent;
  const ranItsCourse = listedUrls === 0 && endReason !== 'user_requested' && endReason !== 'stopped_progressing';
  const gathered: Record<Need, boolean> = {
    resources: config.resource_checker,
    external_links: config.check_external_links,
    rendering: config.js_rendering,
    paints: config.js_rendering || config.cwv_sample_size > 0,
    sitemaps: ranItsCourse && config.discover_sitemaps,
    probes: ranItsCourse && !config.sitemap_only,
    all_links: linksExhausted,
    whole_site: linksExhausted && endReason === 'ok',
  };
  return rulesOf(config).filter(({ needs }) => needs === undefined || gathered[needs]);
}

/** A rule as the command and the API list it. */
export interface RuleDescription extends Pick<Rule, 'id' | 'category' | 'severity' | 'title' | 'why' | 'fix'> {
  readonly threshold: number | null;
  readonly unit: string | null;
  /** Whether its findings have an anchor and a placement. */
  readonly is_about_links: boolean;
  /** Whether they are all folded. */
  readonly is_taste: boolean;
}

export function describeRule({
  id,
  category,
  severity,
  title,
  why,
  fix,
  threshold,
  link,
  isTaste,
}: Rule): RuleDescription {
  return {
    id,
    category,
    severity,
    title,
    why,
    fix,
    threshold: threshold?.value ?? null,
    unit: threshold?.unit ?? null,
    is_about_links: link !== undefined,
    is_taste: isTaste === true,
  };
}
