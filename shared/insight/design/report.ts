import * as z from 'zod';
import { Coverage } from '../coverage.ts';

export const COLOR_ROLES = ['text', 'background', 'border', 'shadow', 'graphic', 'other'] as const;

const count = z.number().describe('How often it is written.');
const Measure = z.object({
  value: z.string(),
  px: z.number().nullable().describe('At 16 px to the rem. Null if it depends on where it is used.'),
  count,
});

export const DesignReport = z.object({
  colors: z.array(
    z.object({
      value: z.string().describe('`#rrggbb`, or `#rrggbbaa` if it lets light through.'),
      count,
      roles: z.array(z.enum(COLOR_ROLES)),
      variables: z.array(z.string()).describe('The custom properties that are set to it.'),
    }),
  ),
  typography: z.object({
    families: z.array(z.object({ family: z.string(), count, fallbacks: z.array(z.string()) })),
    sizes: z.array(Measure),
    weights: z.array(z.object({ value: z.string(), count })),
    line_heights: z.array(Measure),
    font_faces: z.array(
      z.object({ family: z.string(), weight: z.string(), style: z.string(), sources: z.array(z.string()) }),
    ),
  }),
  spacing: z.array(Measure),
  radii: z.array(Measure),
  breakpoints: z.array(Measure.extend({ px: z.number(), bounds: z.array(z.enum(['min', 'max'])) })),
  components: z.array(
    z.object({
      name: z.string(),
      count: z.number().describe('Elements, over all the pages that were read.'),
      pages: z.number(),
      rules: z.number().describe('The style rules that select it.'),
      classes: z.array(z.string()),
      url: z.string().nullable(),
    }),
  ),
  variables: z.array(z.object({ name: z.string(), value: z.string(), count: count.describe('How often it is used.') })),
  pages: Coverage,
  sheets: Coverage.describe('Those on other sites, and those that only `@import` names, are not fetched.'),
});
export type DesignReport = z.infer<typeof DesignReport>;
