import { type Caller, notFound, requireRoom } from '../accounts/access.ts';
import { CRAWLS } from '../crawl/record.ts';
import { Refusal, refuseField } from '../errors.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { fieldsOf } from '../query/catalogue.ts';
import { compileFilter } from '../query/compile.ts';
import { type Field, one } from '../query/field.ts';
import { withDerived } from '../query/fields/derived.ts';
import { refuseRegexes, regexCostOf } from '../query/filter-values.ts';
import { parseOql } from '../query/oql.ts';
import { MAX_REGEX_COST } from '../text/regex-cost.ts';
import { CONFIGS } from './configs.ts';
import { ownPart, ownParts, type PartId } from './projects.ts';

export const MAX_SEGMENTATIONS = 20;
export const MAX_GROUPS = 50;
const MAX_BYTES = 64_000;
/** The group of a page that no filter takes. */
export const OTHER = 'Other';

/** One way to divide a project's pages. It is applied when a crawl is read, so it also divides earlier ones. */
export interface Segmentation extends PartId {
  readonly ownerId: number;
  readonly name: string;
  /** A page is in the first group whose filter it passes. */
  readonly groups: readonly { readonly name: string; readonly oql: unknown }[];
  /** Counts its definitions, from 1. These three are missing from the oldest records. */
  readonly version?: number;
  readonly createdAt?: number;
  readonly updatedAt?: number;
}

type Definition = Pick<Segmentation, 'name' | 'groups'>;

export const SEGMENTATIONS = new Records<Segmentation>('segmentation', 'segmentations');

async function check(table: Table, caller: Caller, projectId: number, { groups }: Definition): Promise<void> {
  const configs = await ownParts(table, caller, 'projects:write', CONFIGS, projectId);
  const crawls = await ownParts(table, caller, 'projects:write', CRAWLS, projectId);
  const custom_fields = [...configs, ...crawls].flatMap(({ config }) => config.custom_fields);
  const outside = {
    outcomes: [],
    joined: true,
    fields: crawls.flatMap((crawl) => crawl.outside?.fields ?? []).reverse(),
  };
  const fields = withDerived(fieldsOf('pages', { config: { custom_fields }, outside }));
  let cost = 0;
  groups.forEach(({ name, oql }, at) => {
    if (name === OTHER || groups.findIndex((group) => group.name === name) !== at)
      throw refuseField(`groups.${at}.name`, `must differ from those of the other groups, and from ${OTHER}`);
    cost += regexCostOf(parseOql(oql, fields, `groups.${at}.oql`));
    if (cost > MAX_REGEX_COST) throw refuseRegexes('groups');
  });
  if (Buffer.byteLength(JSON.stringify(groups)) > MAX_BYTES)
    throw refuseField('groups', 'must be at most 64,000 bytes in all');
}

export async function createSegmentation(
  table: Table,
  caller: Caller,
  projectId: number,
  definition: Definition,
): Promise<Segmentation> {
  const others = await ownParts(table, caller, 'projects:write', SEGMENTATIONS, projectId);
  requireRoom(others, MAX_SEGMENTATIONS, 'segmentations in a project');
  await check(table, caller, projectId, definition);
  return SEGMENTATIONS.create(table, {
    ...definition,
    id: await SEGMENTATIONS.nextId(table),
    ownerId: caller.userId,
    projectId,
    version: 1,
    createdAt: Date.now(),
  });
}

export async function replaceSegmentation(
  table: Table,
  caller: Caller,
  id: PartId,
  definition: Definition,
): Promise<Segmentation> {
  const { version = 1 } = await ownPart(table, caller, 'projects:write', SEGMENTATIONS, id);
  await check(table, caller, id.projectId, definition);
  const replaced = await SEGMENTATIONS.update(table, id.id, {
    ...definition,
    version: version + 1,
    updatedAt: Date.now(),
  });
  if (replaced === undefined) throw notFound(SEGMENTATIONS.noun, id.id);
  return replaced;
}

export function getSegmentation(table: Table, caller: Caller, id: PartId): Promise<Segmentation> {
  return ownPart(table, caller, 'projects:read', SEGMENTATIONS, id);
}

export function listSegmentations(table: Table, caller: Caller, projectId?: number): Promise<Segmentation[]> {
  return ownParts(table, caller, 'projects:read', SEGMENTATIONS, projectId);
}

export async function deleteSegmentation(table: Table, caller: Caller, id: PartId): Promise<void> {
  await ownPart(table, caller, 'projects:write', SEGMENTATIONS, id);
  await SEGMENTATIONS.delete(table, id.id);
}

export function segmentFieldName(id: number): string {
  return `page_group_${id}`;
}

/** A field of `pages` for each segmentation, and `page_group` for the oldest. `fields` are those that the crawl has. */
export function segmentFields(segmentations: readonly Segmentation[], fields: readonly Field[]): Field[] {
  const all = segmentations.map(
    ({ id, name, groups }): Field => ({
      ...one(
        segmentFieldName(id),
        [...groups.map((group) => group.name), OTHER],
        `Its group in the segmentation ${name}.`,
      ),
      derive(parameters): string {
        const cases = groups.map((group) => {
          let condition = 'false';
          try {
            condition = compileFilter(parseOql(group.oql, withDerived(fields)), parameters);
          } catch (error) {
            // It names a custom field that this crawl does not have.
            if (!(error instanceof Refusal) || error.code === 'query_too_costly') throw error;
          }
          return `WHEN ${condition} THEN ${parameters.add(group.name)}`;
        });
        return `(CASE ${cases.join(' ')} ELSE ${parameters.add(OTHER)} END)`;
      },
    }),
  );
  return all[0] === undefined ? [] : [{ ...all[0], name: 'page_group' }, ...all];
}
