import type { UseQueryResult } from '@tanstack/react-query';
import type { RuleDescription } from '../../../../../shared/audit/rule-book.ts';
import { useResults } from '../../../api/cache.ts';
import { useAudit } from '../audit.ts';

export type Advice = RuleDescription;

/** As this crawl's settings had them. */
export function useRules(): UseQueryResult<{ rules: readonly Advice[] }> {
  return useResults(`/crawls/${useAudit().crawl.id}/rules`);
}
