import { kindByName } from '../media.ts';
import { applyEdits, type Edit, type Relink, type Role } from './relink.ts';

/** The start of each token that matters. https://www.w3.org/TR/css-syntax-3/#tokenization */
const TOKEN = /\/\*|\\.|["'(){};]|@(?:import|namespace|font-face)\b|(?<![\w-])(?:url|(?:-webkit-)?image-set)\(/gis;
const ENDS = { '"': /\\(?:\r\n|.)|["\n]/gs, "'": /\\(?:\r\n|.)|['\n]/gs, ')': /\\.|\)/gs };
const SPACE = /[\t\n\f\r ]*/y;
const ESCAPE = /\\(?:([\da-f]{1,6})(?:\r\n|[\t\n\f\r ])?|\r\n|[\n\f\r]|(.))/gis;

/** Replaces the addresses in `url()`, `@import` and `image-set()`, and changes nothing else. */
export function relinkCss(css: string, relink: Relink, isInXml = false): string {
  const edits: Edit[] = [];
  /** What each open bracket belongs to. */
  const open: string[] = [];
  let rule = '';
  const replace = (start: number, end: number): void => {
    const written = css.slice(start, end);
    const href = unescapeCss(isInXml ? written.replaceAll('&amp;', '&') : written).trim();
    const isLocal = href === '' || href.startsWith('#') || rule === '@namespace';
    const target = isLocal ? undefined : relink(href, roleOf(href, rule));
    if (target !== undefined) edits.push([start, end, escapeCss(target, isInXml)]);
  };
  for (let at = 0; ; ) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(css)?.[0].toLowerCase();
    if (token === undefined) return applyEdits(css, edits);
    at = TOKEN.lastIndex;
    if (token === '/*') {
      at = css.includes('*/', at) ? css.indexOf('*/', at) + 2 : css.length;
    } else if (token === '"' || token === "'") {
      const end = endOf(css, at, token);
      if (open.length === 0 ? rule === '@import' : /url|image-set/.test(open.at(-1) as string)) replace(at, end);
      at = end + 1;
    } else if (token === 'url(' && !startsString(css, at)) {
      const end = endOf(css, at, ')');
      replace(at, end);
      at = end + 1;
    } else if (token.endsWith('(')) open.push(token);
    else if (token === ')') open.pop();
    else if (token.startsWith('@')) rule = token;
    else if (!token.startsWith('\\')) {
      open.length = 0;
      if (token === '}' || rule !== '@font-face') rule = '';
    }
  }
}

function roleOf(href: string, rule: string): Role {
  if (rule === '@import') return 'style';
  return rule === '@font-face' || kindByName(href) === 'font' ? 'font' : 'image';
}

function startsString(css: string, at: number): boolean {
  SPACE.lastIndex = at;
  SPACE.test(css);
  return css[SPACE.lastIndex] === '"' || css[SPACE.lastIndex] === "'";
}

function endOf(css: string, from: number, closer: keyof typeof ENDS): number {
  const pattern = ENDS[closer];
  pattern.lastIndex = from;
  for (let match = pattern.exec(css); match !== null; match = pattern.exec(css))
    if (match[0].length === 1) return match.index;
  return css.length;
}

function unescapeCss(text: string): string {
  return text.replace(ESCAPE, (_, hex: string | undefined, sign = '') =>
    hex === undefined ? sign : String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff) || 0xfffd),
  );
}

/** Good with either kind of quotes, or none, and in a `<style>`. */
function escapeCss(href: string, isInXml: boolean): string {
  const special = isInXml ? /["'()\\\s<&]/g : /["'()\\\s<]/g;
  return href.replace(special, (sign) => `\\${sign.charCodeAt(0).toString(16).padStart(6, '0')}`);
}
