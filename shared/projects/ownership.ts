import dns from 'node:dns';
import type { Caller } from '../accounts/access.ts';
import { type CrawlConfig, parseConfig } from '../crawl/config.ts';
import { codeOf, type Problem, Refusal } from '../errors.ts';
import { readDocument } from '../extract/document.ts';
import { encodingOf } from '../extract/encoding.ts';
import { Source } from '../extract/source.ts';
import { hostOf, type Reach } from '../http/address-guard.ts';
import { isFailure, redirectTarget } from '../http/client.ts';
import { describeFailure } from '../http/failure.ts';
import { contentTypeOf } from '../http/headers.ts';
import { SiteClient } from '../http/site-client.ts';
import { GUEST_SPEED } from '../plan/speed.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { decodeUrlFile } from '../text/decode.ts';
import { isHttp, originOf } from '../url/resolve.ts';
import { isUnder } from '../url/scope.ts';
import { getProject, PROJECTS, type Project, type VerificationMethod } from './projects.ts';

export const PROOF_NAME = 'gossamer-site-verification';
const FETCH_MS = 5000;
const MAX_REDIRECTS = 3;

/** Verifying a project vouches for this domain and its subdomains. */
export function domainOfProject({ startUrl }: Project): string {
  return hostOf(startUrl).replace(/^www\./, '');
}

/** Where each kind of proof goes. */
export function proofsOf(project: Project): {
  dns: { name: string; value: string };
  file: { url: string; content: string };
  meta: { url: string; tag: string };
} {
  const { startUrl, proof } = project;
  return {
    dns: { name: domainOfProject(project), value: `${PROOF_NAME}=${proof}` },
    file: { url: `${originOf(startUrl)}/.well-known/${PROOF_NAME}.txt`, content: proof },
    meta: { url: `${originOf(startUrl)}/`, tag: `<meta name="${PROOF_NAME}" content="${proof}">` },
  };
}

export async function verifyProject(
  { table, reach }: ServicePorts,
  caller: Caller,
  id: number,
  method: VerificationMethod,
): Promise<Project> {
  const project = await getProject(table, caller, id, 'projects:write');
  const { dns: record, file, meta } = proofsOf(project);
  if (method === 'dns') {
    const records = await readTxt(record.name).catch((error: unknown) =>
      refuse(`no TXT record of ${record.name} could be read (${codeOf(error)})`),
    );
    if (!records.some((chunks) => chunks.join('').trim() === record.value))
      refuse(`no TXT record of ${record.name} is ${record.value}`);
  } else if (method === 'file') {
    if (decodeUrlFile((await read(reach, file.url)).bytes).trim() !== project.proof)
      refuse(`${file.url} does not hold just ${project.proof}`);
  } else {
    const { bytes, charset } = await read(reach, meta.url);
    const { metas } = readDocument(new Source(bytes, encodingOf(bytes, charset, false))).markup;
    // Visitors can often write in a page's body.
    if (!metas.some(({ name, content, inHead }) => inHead && name === PROOF_NAME && content === project.proof))
      refuse(`the head of ${meta.url} does not have ${meta.tag}`);
  }
  return (await PROJECTS.update(table, id, { verifiedBy: method })) ?? project;
}

/** A resolver of its own, since the default one would outlast the request. It asks the process's name servers. */
function readTxt(name: string): Promise<string[][]> {
  const resolver = new dns.promises.Resolver({ timeout: FETCH_MS, tries: 2 });
  resolver.setServers(dns.getServers());
  return resolver.resolveTxt(name);
}

function refuse(cause: string): never {
  throw new Refusal('invalid', `The project is not verified: ${cause}.`, { code: 'verification_failed' });
}

/** A redirect to another host or port would prove only that one. */
async function read(reach: Reach, first: string): Promise<{ bytes: Buffer; charset: string | undefined }> {
  const siteOf = (url: string): string => new URL(url).host.replace(/^www\./, '');
  await using client = new SiteClient(parseConfig({ start_url: first }), reach);
  for (let hops = 0, url = first; ; hops++) {
    const result = await client.get({ url, timeoutMs: FETCH_MS, maxBytes: 1024 * 1024 });
    if (isFailure(result)) refuse(`${url} could not be read (${describeFailure(result)})`);
    if (result.status === 200) return { bytes: result.body.bytes, charset: contentTypeOf(result.headers).charset };
    const target = redirectTarget(url, result);
    if (target === null || hops === MAX_REDIRECTS) refuse(`${url} answers ${result.status}`);
    if (!isHttp(target) || siteOf(target) !== siteOf(first)) refuse(`${url} redirects to another site`);
    url = target;
  }
}

/**
 * Refuses what only a site's owner may ask for: another robots.txt, or more than a guest's speed. Returns the domain
 * that the crawl must not take that speed out of, by a redirect or a list; null for an admin.
 */
export function requireOwnership(caller: Caller, project: Project, config: CrawlConfig): string | null {
  if (caller.tier === 'admin') return null;
  const domain = domainOfProject(project);
  const isOwn = (host: string): boolean => project.verifiedBy !== null && isUnder(host.replace(/:\d+$/, ''), domain);
  const need = project.verifiedBy === null ? 'needs a verified project' : `is allowed only on ${domain}`;
  const problems: Problem[] = [];
  if (config.max_speed === 'max' || config.max_speed > GUEST_SPEED) {
    const message =
      config.dns.length > 0
        ? 'cannot go with dns, except for an admin'
        : isOwn(hostOf(config.start_url))
          ? undefined
          : need;
    if (message !== undefined)
      problems.push({ key: 'max_speed', type: 'invalid', message: `above ${GUEST_SPEED} ${message}` });
  }
  if (!config.robots_txt.every(({ host }) => isOwn(host)))
    problems.push({ key: 'robots_txt', type: 'invalid', message: need });
  if (config.robots_token && !isOwn(hostOf(config.start_url)))
    problems.push({ key: 'robots_token', type: 'invalid', message: need });
  if (problems.length === 0) return domain;
  throw new Refusal('forbidden', problems.map(({ key, message }) => `${key} ${message}.`).join('\n'), {
    code: 'ownership_not_verified',
    problems,
  });
}
