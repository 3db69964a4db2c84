import { CATALOGUE } from '../../../shared/query/catalogue.ts';
import type { Field } from '../../../shared/query/field.ts';
import { DERIVED_FIELDS } from '../../../shared/query/fields/derived.ts';
import { fieldNamed } from '../../../shared/query/filter-values.ts';
import { crawlBoundFields, type SlicedTable } from '../../../shared/query/slice.ts';
import { type Column, catalogued } from './columns.ts';

/** Lumar's names for fields of `pages`. */
const PAGE_NAMES = {
  httpStatusCode: 'status_code',
  pageTitle: 'title',
  pageTitleLength: 'title_length',
  pageTitleLengthPx: 'title_width',
  description: 'meta_description',
  pageSize: 'size_bytes',
  level: 'depth',
  deeprank: 'inrank_decimal',
  duplicatePage: 'has_nearduplicate_issue',
  inLinksInternalCount: 'nb_inlinks',
  sitemapsInCount: 'sitemaps_num_file_origin',
  canonicalUrl: 'rel_canonical',
  redirectUrl: 'redirect_location',
  redirectedToUrl: 'final_redirect_location',
  redirectedToStatusCode: 'final_redirect_status',
  metaRedirect: 'meta_refresh_url',
};

/** Each field is there under its own name in camel case, and some under a second. */
function columnsOf(fields: readonly Field[], names: Readonly<Record<string, string>> = {}): Column[] {
  const renamed = Object.entries(names).map(([name, own]) => catalogued(fieldNamed(fields, own), name));
  return [...fields.map((field) => catalogued(field)), ...renamed];
}

export const COLUMNS: Record<SlicedTable, readonly Column[]> = {
  pages: columnsOf([...CATALOGUE.pages, ...DERIVED_FIELDS, ...crawlBoundFields()], PAGE_NAMES),
  links: columnsOf(CATALOGUE.links, { urlFrom: 'origin', urlTo: 'target', anchorText: 'anchor', linkType: 'type' }),
  issues: columnsOf(CATALOGUE.issues),
};

export function columnNamed(table: SlicedTable, name: string): Column | undefined {
  return COLUMNS[table].find((column) => column.name === name);
}
