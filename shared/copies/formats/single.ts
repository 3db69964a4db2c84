import { randomBytes } from 'node:crypto';
import { InputError } from '../../errors.ts';
import { xmlText } from '../../text/xml.ts';
import type { Totals } from '../kinds.ts';
import { syntaxOf } from '../media.ts';
import type { Output } from '../output/output.ts';
import { HTML_ENDING } from '../output/signature.ts';
import { assignPaths, escapePath } from '../paths.ts';
import type { Locate } from '../relink/body.ts';
import type { Role } from '../relink/relink.ts';
import type { File, Site } from '../site.ts';
import { Sprites } from '../sprites.ts';
import { totalsOf } from './mirror.ts';
import { listingPage } from './pages.ts';
import { FILE_ATTRIBUTE, FRAME_SCRIPT, viewerScript } from './single-viewer.ts';

/** A browser reads all of the file for each page that it shows. */
export const MAX_SINGLE_MB = 100;
const MAX_BYTES = MAX_SINGLE_MB * 1024 * 1024;
/** Base64 adds a third, and what the home page embeds is there once more for each use. */
const MAX_WRITTEN_BYTES = 3 * MAX_BYTES;
/** In any other, a page has answered for a file that is missing. */
const PAGE_ROLES: readonly Role[] = ['link', 'frame', 'object', 'file'];

/**
 * The home page with its assets as `data:` URLs, which needs no script. Every file is also there as data, from which a
 * script shows the other pages. In that, a mark and a number stand for the address of what is embedded.
 */
export async function writeSingle(site: Site, output: Output): Promise<Totals> {
  const files = new Map(site.files.values().map((file) => [file.entry.row, file]));
  requireRoom(files.values().reduce((sum, { entry }) => sum + entry.body_length, 0) <= MAX_BYTES);
  const paths = assignPaths(files.values(), { homeUrl: site.stored.homeUrl });
  const pathOf = ({ url }: File): string => escapePath(paths.get(url) as string);
  const mark = `about:copied-${randomBytes(6).toString('hex')}-`;
  const home = site.home?.isPage ? site.home : undefined;
  let hasLinks = home === undefined;
  const locate: Locate = ({ role, ...place }) => {
    const { file, fragment } = (role === 'address' ? undefined : site.find(place)) ?? {};
    if (file === undefined || (file.isPage && !PAGE_ROLES.includes(role))) return undefined;
    hasLinks ||= role === 'link';
    return role === 'link' ? `#/${pathOf(file)}${fragment}` : `${mark}${file.entry.row}~${fragment}`;
  };

  const sprites = new Sprites(site);
  const inlined = new Map<File, string>();
  async function* expanded(text: string): AsyncGenerator<string> {
    for (const [at, piece] of text.split(new RegExp(`${mark}(\\d+)~`)).entries())
      yield at % 2 === 0 ? piece : await dataUrlOf(files.get(Number(piece)) as File);
  }
  async function dataUrlOf(file: File): Promise<string> {
    if (!inlined.has(file)) {
      const start = `data:${typeOf(file)};base64,`;
      // A file that comes back to itself gets an empty one.
      inlined.set(file, start);
      let content = await sprites.relink(file, await site.stored.read(file.entry), locate);
      if (syntaxOf(file.contentType) !== undefined) {
        let text = '';
        for await (const piece of expanded(content.toString())) {
          text += piece;
          requireRoom(text.length <= MAX_BYTES);
        }
        content = Buffer.from(file.isPage ? text + FRAME_SCRIPT : text);
      }
      inlined.set(file, start + content.toString('base64'));
    }
    return inlined.get(file) as string;
  }
  const write = async (pieces: AsyncIterable<string>): Promise<void> => {
    for await (const piece of pieces) {
      await output.write(piece);
      requireRoom(output.bytes <= MAX_WRITTEN_BYTES);
    }
  };

  const head = `${mark}head`;
  const routes = (): Map<string, string> => new Map(files.values().map((file) => [file.url, `#/${pathOf(file)}`]));
  const page = home
    ? (await sprites.relink(home, await site.stored.read(home.entry), locate, { head })).toString()
    : listingPage(site.stored.homeUrl, routes(), head);
  const [before = '', after = ''] = page.split(head);
  await write(expanded(before));
  if (hasLinks || totalsOf(site).pages > 1) {
    for await (const [file, stored] of site.contents()) {
      const content = await sprites.relink(file, stored, locate);
      const data =
        syntaxOf(file.contentType) === undefined ? content.toString('base64') : scriptSafe(content.toString());
      const about = `${FILE_ATTRIBUTE}="${file.entry.row}" data-path="${pathOf(file)}" data-type="${xmlText(typeOf(file))}"`;
      await output.write(`\n<script type="text/plain" ${about}>${data}</script>`);
    }
    await output.write(viewerScript(mark, home ? pathOf(home) : ''));
  }
  await write(expanded(after));
  await output.write(`\n${HTML_ENDING}`);
  return totalsOf(site);
}

function typeOf({ contentType, isPage }: File): string {
  if (syntaxOf(contentType) !== undefined) return `${isPage ? 'text/html' : contentType};charset=utf-8`;
  return /^[\w.+-]+\/[\w.+-]+$/.test(contentType) ? contentType : 'application/octet-stream';
}

/** As a JSON string that cannot end its element. */
function scriptSafe(text: string): string {
  return JSON.stringify(text).replace(/<(?=\/?script|!--)/gi, '\\u003c');
}

function requireRoom(fits: boolean): void {
  if (!fits)
    throw new InputError(
      `The site is too large for singleHTML, whose limit is ${MAX_SINGLE_MB} MB. Choose zip or folder.`,
    );
}
