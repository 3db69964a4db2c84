import { Hono, type MiddlewareHandler } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { askingAs } from '../../shared/query/fair-share.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { crawlioDoor } from './crawlio/door.ts';
import { dashboardDoor } from './dashboard.ts';
import { graphqlDoor } from './graphql/door.ts';
import { libreCrawlDoor } from './librecrawl/door.ts';
import { mcpDoor } from './mcp/door.ts';
import { rankingDoor, restDoor } from './rest/door.ts';
import { errorReply } from './rest/errors.ts';
import { searchDoor } from './search/door.ts';
import type { Env, Services } from './services.ts';
import { type Entrance, Visit } from './visit.ts';

export interface AppOptions extends Services {
  readonly entrance: Entrance;
  /** Where the built dashboard is. */
  readonly dashboardFolder: string;
  /** Where signed links for uploads lead, if not to this server. */
  readonly uploadOrigin?: string;
}

const OWN = ["'self'"];
const NONE = ["'none'"];

const headersFor = (uploadOrigin: string | undefined): MiddlewareHandler =>
  secureHeaders({
    strictTransportSecurity: false,
    xFrameOptions: 'DENY',
    // Even if crawled text did reach the dashboard as markup, it could run nothing and send nothing away.
    contentSecurityPolicy: {
      defaultSrc: NONE,
      scriptSrc: OWN,
      styleSrc: OWN,
      imgSrc: OWN,
      connectSrc: [...OWN, ...(uploadOrigin ? [uploadOrigin] : [])],
      baseUri: NONE,
      formAction: NONE,
      frameAncestors: NONE,
      requireTrustedTypesFor: ["'script'"],
    },
  });

/** Every door, as one app that a laptop and a Lambda function serve alike. */
export function createApp({ entrance, dashboardFolder, uploadOrigin, ...services }: AppOptions): Hono<Env> {
  const app = new Hono<Env>({ strict: false });
  app.use(headersFor(uploadOrigin), async (context, next) => {
    const visit = new Visit(services.ports.table, entrance, context.req.raw, context.env.peer);
    visit.screen();
    context.set('visit', visit);
    await askingAs(() => visit.knownCaller, next);
    if (visit.setCookie !== undefined) context.header('set-cookie', visit.setCookie);
    if (!context.res.headers.has('cache-control')) context.header('cache-control', 'no-store');
  });
  app.get('/health', (context) => context.json({ status: 'ok', version: PRODUCT_VERSION }));
  app.route('/', dashboardDoor(dashboardFolder));
  app.route('/graphql', graphqlDoor(services, dashboardFolder));
  app.route('/mcp', mcpDoor(services));
  app.route('/api/v2', restDoor(services));
  app.route('/api/search/v2', rankingDoor(services));
  app.route('/api', libreCrawlDoor(services));
  app.route('/api', searchDoor(services));
  app.route('/', crawlioDoor(services));
  app.notFound(({ req }) => {
    const message = `There is no route for ${req.method} at this path.`;
    // Crawlio's clients read `error`.
    return Response.json({ type: 'resource_not_found', message, error: message }, { status: 404 });
  });
  app.onError((error) => errorReply(error, services.onFault));
  return app;
}
