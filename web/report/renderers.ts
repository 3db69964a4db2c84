import type { Renderers } from '../../shared/report/report.ts';
import { renderMarkdown } from './markdown.ts';
import { renderReport } from './page.ts';

export const RENDERERS: Renderers = { 'report.html': renderReport, 'report.md': renderMarkdown };
