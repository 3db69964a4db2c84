import * as z from 'zod';

export const Coverage = z
  .object({ read: z.number(), total: z.number() })
  .describe('How many were read, of how many there are.');
export type Coverage = z.infer<typeof Coverage>;
