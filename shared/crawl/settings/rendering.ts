import * as z from 'zod';
import { between, flag, listOf, regex } from '../../input.ts';

/** A pattern is looked for anywhere in a URL, so the `*` of `*.js` adds nothing, but RE2 would refuse it. */
const pattern = z.preprocess((value) => (typeof value === 'string' ? value.replace(/^\*/, '.*') : value), regex);

/** What a browser is used for. */
export const RENDER_SETTINGS = {
  js_rendering: flag.default(false),
  render_wait: between(0, 30, 'number').default(0),
  watched_resources: listOf(pattern, 100).default([]),
  follow_requests: flag.default(false),
  block_trackers: flag.default(false),
  viewport: z
    .strictObject({ width: between(200, 4000), height: between(200, 4000) })
    .nullable()
    .default(null),
  screenshots: flag.default(false),
  cwv_sample_size: between(0, 1000).default(0),
};
