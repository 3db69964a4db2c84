import * as z from 'zod';
import { Coverage } from '../coverage.ts';
import { type ClueKind, SURENESS, TECHNOLOGY_CATEGORIES } from './signature.ts';

export const Signal = z.object({
  kind: z.enum([...(Object.keys(SURENESS) as ClueKind[]), 'implied']),
  evidence: z.string().describe('What was seen, or the technology that implies this one.'),
  url: z.string().describe('A page or file that shows it.'),
});
export type Signal = z.infer<typeof Signal>;

export const Technology = z.object({
  name: z.string(),
  categories: z.array(z.enum(TECHNOLOGY_CATEGORIES)),
  version: z.string().nullable(),
  confidence: z.number().describe('From 0 to 1.'),
  signals: z.array(Signal),
});
export type Technology = z.infer<typeof Technology>;

export const TechnologyReport = z.object({
  technologies: z.array(Technology),
  pages: Coverage,
  files: Coverage.describe('Scripts and style sheets. Those on other sites are known by their URL alone.'),
});
export type TechnologyReport = z.infer<typeof TechnologyReport>;
