import * as z from 'zod';
import { parseConfig } from '../../../shared/crawl/config.ts';
import { httpUrl, label, parseInput } from '../../../shared/input.ts';
import { CONFIGS } from '../../../shared/projects/configs.ts';
import { deleteProject } from '../../../shared/projects/deletion.ts';
import { PROJECTS, type Project } from '../../../shared/projects/projects.ts';
import { changeProject, setUpProject } from '../../../shared/projects/setup.ts';
import { requireOwn, selfView } from './accounts.ts';
import type { Context, Part, Resolver } from './call.ts';
import { column, connectionField, described, mutationDefs, nodeDefs, RAW_ID } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { renaming } from './errors.ts';
import { numberOf, type ObjectId } from './scalars.ts';
import { configured, LUMAR_DEFAULTS, SETTING_NAMES, SETTINGS } from './settings.ts';
import { finder, projectView } from './views.ts';

export const findProject = finder('Project', PROJECTS);

/** The field `project` of anything that belongs to one. */
export const projectOf: Resolver = async ({ projectId }: { projectId: number }, _, { call }) =>
  projectView(call, await call.among(PROJECTS, projectId));

const COLUMNS = [
  RAW_ID,
  column('name', 'String!', 'No two projects of an account have the same.'),
  column('primaryDomain', 'String!', 'The URL that its crawls start at.'),
  column('sitePrimary', 'String!', 'The older name of primaryDomain.'),
  column('lastCrawlStatus', 'CrawlStatus', 'That of its newest crawl.'),
  column('createdAt', 'DateTime!', 'When it was made.'),
  column('updatedAt', 'DateTime!', 'When it was made, or last changed by updateProject.'),
];

const Basics = z.object({ name: label, primaryDomain: httpUrl });

function settingDefs(suffix: string): string {
  return Object.entries(SETTINGS)
    .map(([name, { type, meaning }]) => described(meaning, `${name}: ${type.replace('$', suffix)}`))
    .join('');
}

async function create(_: unknown, { input }: { input: { accountId: ObjectId } }, { call }: Context): Promise<object> {
  requireOwn(call, 'Account', input.accountId);
  const { name, primaryDomain } = parseInput(Basics, input);
  const setUp = async (): Promise<Project> =>
    setUpProject(
      call.ports,
      call.caller,
      name,
      configured(parseConfig({ start_url: primaryDomain }), { ...LUMAR_DEFAULTS, ...input }),
    );
  return { project: await projectView(call, await setUp().catch(renaming(SETTING_NAMES))) };
}

const HEADER = '{ key: String! value: String! }';
const EXTRACTION = '{ label: String! regex: String css: String xpath: String attribute: String multiple: Boolean }';
const CREATING = '(input: CreateProjectInput!): CreateProjectPayload!';

export const PROJECT_PART: Part = {
  typeDefs: `
    ${nodeDefs('Project', 'A site, with the settings of its first crawl configuration.', COLUMNS, `account: Account! ${settingDefs('')}`)}
    enum CrawlType { Web Sitemap }
    type CustomRequestHeader ${HEADER} input CustomRequestHeaderInput ${HEADER}
    type CustomExtractionSetting ${EXTRACTION} input CustomExtractionSettingInput ${EXTRACTION}
    type UserAgent { code: String! name: String! isMobile: Boolean! }
    input CreateProjectInput { accountId: ObjectID! name: String! primaryDomain: String! ${settingDefs('Input')} }
    type CreateProjectPayload { project: Project! }
    extend type Account { ${connectionField('projects', 'Project', 'Oldest first.')} }
    extend type Query { getProject(id: ObjectID!): Project getUserAgents: [UserAgent!]! }
    extend type Mutation {
      "Makes a project." createSEOProject${CREATING}
      "The same as createSEOProject." createBasicProject${CREATING}
      createProject${CREATING} @deprecated(reason: "Use createSEOProject.")
    }
    ${mutationDefs('Project', {
      updateProject: [
        'Changes what is given, and leaves the rest.',
        `projectId: ObjectID! name: String primaryDomain: String ${settingDefs('Input')}`,
      ],
      deleteProject: ['Deletes it, with its crawls.', 'projectId: ObjectID!'],
    })}`,
  resolvers: {
    Project: {
      account: (_, __, { call }) => selfView(call, 'Account'),
      ...Object.fromEntries(
        Object.entries(SETTINGS).map(([name, { read }]): [string, Resolver] => [
          name,
          async ({ project }: { project: Project }, _, { call }) =>
            read((await call.partsOf(CONFIGS, project.id))[0]?.config ?? parseConfig({ start_url: project.startUrl })),
        ]),
      ),
    },
    Account: {
      projects: async (_, args: ConnectionArgs, { call }) =>
        listed(
          await call.once('project views', async () =>
            Promise.all((await call.all(PROJECTS)).map((project) => projectView(call, project))),
          ),
          COLUMNS,
          args,
        ),
    },
    Query: {
      getProject: async (_, { id }: { id: ObjectId }, { call }) => projectView(call, await findProject(call, id)),
      getUserAgents: () => [
        { code: 'desktop', name: 'Gossamer', isMobile: false },
        { code: 'mobile', name: 'Gossamer on a phone', isMobile: true },
      ],
    },
    Mutation: {
      createSEOProject: create,
      createBasicProject: create,
      createProject: create,
      async updateProject(_, { input }: { input: { projectId: ObjectId } }, { call }): Promise<object> {
        const { name, primaryDomain } = parseInput(Basics.partial(), input);
        const project = await changeProject(call.ports, call.caller, numberOf('Project', input.projectId), {
          name,
          startUrl: primaryDomain,
          configure: (config) => configured(config, input),
        }).catch(renaming(SETTING_NAMES));
        return { project: await projectView(call, project) };
      },
      async deleteProject(_, { input }: { input: { projectId: ObjectId } }, { call }): Promise<object> {
        const project = await projectView(call, await findProject(call, input.projectId, 'projects:write'));
        await deleteProject(call.ports, call.caller, project.rawID);
        return { project };
      },
    },
  },
};
