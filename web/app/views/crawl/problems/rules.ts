import type { UseQueryResult } from '@tanstack/react-query';
import type { Rule } from '../../../../../shared/audit/rule.ts';
import { useResults } from '../../../api/cache.ts';
import { useAudit } from '../audit.ts';

export type Advice = Pick<Rule, 'id' | 'category' | 'severity' | 'title' | 'why' | 'fix'>;

/** As this crawl's settings had them. */
export function useRules(): UseQueryResult<{ rules: readonly Advice[] }> {
  return useResults(`/crawls/${useAudit().crawl.id}/rules`);
}
