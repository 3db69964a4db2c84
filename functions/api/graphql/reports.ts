import { notFound } from '../../../shared/accounts/access.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { quoted } from '../../../shared/input.ts';
import { getFinishedCrawl } from '../../../shared/projects/crawls.ts';
import { OTHER, SEGMENTATIONS, segmentFieldName } from '../../../shared/projects/segments.ts';
import type { SlicedTable } from '../../../shared/query/slice.ts';
import { readOverview } from '../../../shared/report/overview.ts';
import type { Call, Context, Part, Resolver } from './call.ts';
import { column, connectionDefs, connectionField, fieldDefs, nodeDefs } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { countOf, type Extent, rowsIn } from './rows.ts';
import { idOf, numberOf, type ObjectId } from './scalars.ts';
import { ALL_PAGES, TEMPLATES, type Template, templatesOf, where } from './templates.ts';

/** A template, applied to a crawl or to a segment of it. */
export interface Report {
  readonly crawl: Crawl;
  readonly template: Template;
  readonly segment?: number;
}

export interface ReportInput {
  readonly crawlId: ObjectId;
  readonly reportTemplateCode: string;
  readonly segmentId?: ObjectId | null;
}

export function templateCalled(code: string, templates = TEMPLATES): Template {
  const template = templates.find((one) => one.code === code);
  if (template === undefined) throw notFound('report template', quoted(code));
  return template;
}

async function segmentIn(call: Call, { projectId }: Crawl, id?: ObjectId | null): Promise<number | undefined> {
  if (!id) return undefined;
  const segment = await call.among(SEGMENTATIONS, numberOf('Segment', id));
  if (segment.projectId !== projectId) throw notFound("segment in this crawl's project with the id", segment.id);
  return segment.id;
}

export async function findReport(call: Call, { crawlId, reportTemplateCode, segmentId }: ReportInput): Promise<Report> {
  const id = numberOf('Crawl', crawlId);
  const crawl = await call.once(`finished ${id}`, () => getFinishedCrawl(call.ports.table, call.caller, id));
  const template = templateCalled(
    reportTemplateCode,
    call.once(`templates ${id}`, () => templatesOf(crawl)),
  );
  return { crawl, template, segment: await segmentIn(call, crawl, segmentId) };
}

export function reportById(call: Call, { type, key }: ObjectId): Promise<Report> {
  const [crawl = '', reportTemplateCode = '', segment] = key.split(':');
  if (type !== 'Report' && type !== 'ReportStat') throw notFound('report', quoted(key));
  return findReport(call, {
    crawlId: { key: crawl },
    reportTemplateCode,
    segmentId: segment ? { key: segment } : null,
  });
}

/** The pages of `all_pages` are those that were requested, unless the others are asked for. */
export function extentOf({ crawl, template, segment }: Report, table: SlicedTable, isUncrawled = false): Extent {
  const filters = [...(template.slice.filters ?? [])];
  if (isUncrawled || (table === 'pages' && template.code === ALL_PAGES))
    filters.push(where('requested', 'equals', !isUncrawled));
  if (segment !== undefined) filters.push(where(segmentFieldName(segment), 'not_equals', OTHER));
  return { crawl, table, slice: { ...template.slice, filters } };
}

export function templateView(template: Template): object {
  return { ...template, id: idOf('ReportTemplate', template.code), rules: template.slice.rules ?? [] };
}

export function reportView(report: Report, type: string): object {
  const { crawl, template, segment } = report;
  const id = idOf(type, [crawl.id, template.code, ...(segment ? [segment] : [])].join(':'));
  const names = { reportTemplateCode: template.code, reportTemplateName: template.name, reportTypeCode: 'Basic' };
  return { ...report, ...names, id, crawlId: idOf('Crawl', crawl.id), reportTemplate: templateView(template) };
}

async function rowCount(report: Report, _: unknown, { call }: Context): Promise<number | null> {
  const { crawl, template } = report;
  const { rules_checked } = await call.once(`overview ${crawl.id}`, () => readOverview(call.ports.blobs, crawl.id));
  const isChecked = template.slice.rules?.some((rule) => rules_checked.includes(rule)) ?? true;
  return isChecked ? countOf(call, extentOf(report, 'pages')) : null;
}

const ROW_FIELDS = {
  crawlUrls: ['CrawlUrl', 'pages', 'Its URLs.'],
  crawlUncrawledUrls: ['CrawlUrl', 'pages', 'Its URLs that were not requested.'],
  crawlLinks: ['CrawlLink', 'links', 'The links that lead to its URLs, or that its findings are about.'],
  crawlIssues: ['CrawlIssue', 'issues', 'The findings on its URLs.'],
} as const;
const ROW_DEFS = Object.entries(ROW_FIELDS)
  .map(([name, [type, , meaning]]) => connectionField(name, type, meaning, 'reportType: ReportTypeCode'))
  .join('');

function rowResolvers(reportOf: (parent: never) => Report): Record<string, Resolver> {
  return Object.fromEntries(
    Object.entries(ROW_FIELDS).map(([name, [, table]]): [string, Resolver] => [
      name,
      (parent, args: ConnectionArgs, { call }, info) =>
        rowsIn(call, extentOf(reportOf(parent), table, name === 'crawlUncrawledUrls'), args, info),
    ]),
  );
}

const TEMPLATE_COLUMNS = [
  column('code', 'String!', "Lumar's code, or the id of a rule."),
  column('name', 'String!', 'What it lists.'),
  column('description', 'String', 'Why that matters, if it is a rule.'),
  column('category', 'String', "Its rule's category."),
  column('severity', 'String', "Its rule's severity."),
  column('rules', '[String!]!', 'The rules whose findings it lists. A filter on pages has none.'),
];
const REPORT_COLUMNS = [
  column('reportTemplateCode', 'String!', "Its template's code."),
  column('reportTemplateName', 'String!', "Its template's name."),
  column('reportTypeCode', 'ReportTypeCode!', 'Always Basic.'),
];
const COUNTED = '"How many URLs it has. Empty if its rule was not run on this crawl."';
const REPORT_FIELDS = `${fieldDefs(REPORT_COLUMNS)} id: ObjectID! crawlId: ObjectID! reportTemplate: ReportTemplate! ${COUNTED} basic: Int ${COUNTED} totalRows: Int ${ROW_DEFS}`;
const REPORT_RESOLVERS = { basic: rowCount, totalRows: rowCount, ...rowResolvers((report: Report) => report) };

export const REPORTS: Part = {
  typeDefs: `
    ${nodeDefs('ReportTemplate', 'A rule of the audit, or a filter on pages.', TEMPLATE_COLUMNS)}
    "A template, applied to a crawl." type ReportStat implements Node { ${REPORT_FIELDS} }
    "The older name of ReportStat." type Report implements Node { ${REPORT_FIELDS} }
    ${connectionDefs('Report', REPORT_COLUMNS)}
    input GetReportStatInput { crawlId: ObjectID! reportTemplateCode: String! segmentId: ObjectID }
    extend type Crawl { ${ROW_DEFS} ${connectionField('reports', 'Report', 'One for each template, once it has finished.', 'segmentId: ObjectID')} }
    extend type Query {
      "One report of a finished crawl." getReportStat(input: GetReportStatInput!): ReportStat
      "Several, in the order given." getReportStats(inputs: [GetReportStatInput!]!): [ReportStat!]!
      "A template by its code." getReportTemplate(code: String!): ReportTemplate
      ${connectionField('getReportTemplates', 'ReportTemplate', "Lumar's codes, and then every rule.")}
    }`,
  resolvers: {
    Report: REPORT_RESOLVERS,
    ReportStat: REPORT_RESOLVERS,
    Crawl: {
      ...rowResolvers(({ crawl }: Pick<Report, 'crawl'>) => ({ crawl, template: templateCalled(ALL_PAGES) })),
      async reports(
        { crawl }: Pick<Report, 'crawl'>,
        args: ConnectionArgs & Pick<ReportInput, 'segmentId'>,
        { call },
      ): Promise<unknown> {
        const segment = await segmentIn(call, crawl, args.segmentId);
        const templates = crawl.status === 'done' ? templatesOf(crawl) : [];
        return listed(
          templates.map((template) => reportView({ crawl, template, segment }, 'Report')),
          REPORT_COLUMNS,
          args,
        );
      },
    },
    Query: {
      getReportStat: async (_, { input }: { input: ReportInput }, { call }) =>
        reportView(await findReport(call, input), 'ReportStat'),
      getReportStats: (_, { inputs }: { inputs: ReportInput[] }, { call }) =>
        Promise.all(inputs.map(async (input) => reportView(await findReport(call, input), 'ReportStat'))),
      getReportTemplate: (_, { code }: { code: string }) => templateView(templateCalled(code)),
      getReportTemplates: (_, args: ConnectionArgs) => listed(TEMPLATES.map(templateView), TEMPLATE_COLUMNS, args),
    },
  },
};
