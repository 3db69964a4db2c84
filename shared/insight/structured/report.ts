import * as z from 'zod';
import { Coverage } from '../coverage.ts';

export const ITEM_FORMATS = ['json-ld', 'microdata', 'rdfa'] as const;

export const HtmlTable = z.object({
  caption: z.string().nullable(),
  headers: z.array(z.string()).describe('One for each column, or none. Those above each other are joined by " / ".'),
  rows: z.array(z.array(z.string())).describe('A cell that spans several places is in each of them.'),
  spans: z.array(
    z.object({
      part: z.enum(['head', 'body']),
      row: z.number(),
      column: z.number(),
      rowspan: z.number(),
      colspan: z.number(),
    }),
  ),
  truncated: z.boolean(),
});
export type HtmlTable = z.infer<typeof HtmlTable>;

const Table = HtmlTable.extend({ url: z.string(), format: z.literal('table') });
export type Table = z.infer<typeof Table>;

const Item = z.object({
  url: z.string(),
  format: z.enum(ITEM_FORMATS),
  types: z.array(z.string()),
  valid: z.boolean(),
  data: z.unknown().describe('In the shape of JSON-LD. Text, if it does not parse or was too long to keep whole.'),
});
export type Item = z.infer<typeof Item>;

export const StructuredReport = z.object({
  items: z.array(z.union([Item, Table])),
  total: z.number(),
  next_offset: z.number().nullable().describe('Null on the last page. A page of large items has fewer than `limit`.'),
  pages: Coverage.describe('Of the pages that tables are read from. The other formats are always from all.'),
});
export type StructuredReport = z.infer<typeof StructuredReport>;
