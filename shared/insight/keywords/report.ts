import * as z from 'zod';
import { Coverage } from '../coverage.ts';

const Keyword = z.object({
  keyword: z.string().describe('Its commonest form, in lower case.'),
  count: z.number(),
  density: z.number().describe('Times in a hundred words.'),
  pages: z.number(),
  forms: z.array(z.string()).describe('What was counted as it, such as a singular and its plural.'),
  url: z.string().describe('The page that has it most often.'),
});

export const KeywordReport = z.object({
  keywords: z.array(Keyword),
  phrases: z.array(Keyword),
  groups: z
    .array(
      z.object({
        keywords: z.array(z.string()),
        strength: z.number().describe('From 0 to 1: how closely the loosest two go together.'),
        pages: z.number().describe('Those that have them all.'),
      }),
    )
    .describe('Keywords that occur together.'),
  words: z.number().describe("In the pages' own text, stop words too."),
  languages: z.array(z.string()),
  pages: Coverage,
});
export type KeywordReport = z.infer<typeof KeywordReport>;
