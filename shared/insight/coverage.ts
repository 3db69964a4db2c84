import * as z from 'zod';
import { counted, formatCount } from '../text/strings.ts';

export const Coverage = z
  .object({ read: z.number(), total: z.number() })
  .describe('How many were read, of how many there are.');
export type Coverage = z.infer<typeof Coverage>;

/** "12 pages", "1,000 of 2,400 pages". */
export function describeCoverage({ read, total }: Coverage, noun: string): string {
  return `${read < total ? `${formatCount(read)} of ` : ''}${counted(total, noun)}`;
}
