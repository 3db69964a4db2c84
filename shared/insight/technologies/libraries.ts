import { VERSION } from './signature.ts';

/** What a URL says of the library that it serves. */
export interface Named {
  readonly name: string;
  readonly version: string | undefined;
  /** Only the file's name says so, and that has no mark of a release, such as `.min` or a version. */
  readonly isBare: boolean;
}

const BUILDS =
  'min slim bundle umd esm cjs global browser runtime production prod development dev module pack custom js';
const BUILD = new RegExp(String.raw`[.-](?:${BUILDS.replaceAll(' ', '|')}|[\da-f]{8,32})$`);
const IN_NAME = new RegExp(`[.-]v?(${VERSION})$`);
/** `name@1.2`, `name/1.2/` and `name-1.2/`. A lone number counts only after an `@`. */
const PACKAGE = new RegExp(
  String.raw`/((?:@[\w-]{1,40}/)?[a-z][\w.-]{0,40}?)(?:@[v^~]?(${VERSION})|@latest|[/-]v?(?=\d{1,4}\.\d)(${VERSION})(?:-dist|-web)?(?=/))(?=[/.]|$)`,
  'g',
);
const UNVERSIONED =
  /^(?:unpkg\.com|esm\.sh|cdn\.skypack\.dev|cdn\.jsdelivr\.net\/npm)\/((?:@[\w-]{1,40}\/)?[\w.-]{1,40})(?:\/|$)/;
const CDN_FOLDER = new RegExp(String.raw`^(?:code|cdn|ajax)\.[^/]{1,100}/(?:\w{1,20}/)?(?=\d{1,4}\.\d)(${VERSION})/`);
const IN_QUERY = new RegExp(String.raw`(?:^|&)ver(?:sion)?=(?=\d{1,2}\.\d)(${VERSION})(?:&|$)`);

/** `address` is a URL without its scheme. A file is named both with its extension and without. */
export function librariesAt(address: string): Named[] {
  const [path = '', query = ''] = address.toLowerCase().split('?');
  const unversioned = UNVERSIONED.exec(path)?.[1];
  const packages = [...path.matchAll(PACKAGE)].map(
    ([, name = '', pinned, folder]): Named => ({ name, version: pinned ?? folder, isBare: false }),
  );
  if (unversioned !== undefined) packages.push({ name: unversioned, version: undefined, isBare: false });
  const [, written, extension] = /\/([^/]{1,100})\.(m?js|css)$/.exec(path) ?? [];
  if (written === undefined) return packages;
  const unbuilt = withoutBuilds(written);
  const name = withoutBuilds(unbuilt.replace(IN_NAME, ''));
  const version = IN_NAME.exec(unbuilt)?.[1] ?? CDN_FOLDER.exec(path)?.[1] ?? IN_QUERY.exec(query)?.[1];
  const isBare = !/[.-](?:min|umd|bundle)\b/.test(written) && !IN_NAME.test(unbuilt);
  return [
    ...packages,
    { name, version, isBare },
    { name: `${name}.${extension}`, version, isBare: isBare && extension !== 'css' },
  ];
}

function withoutBuilds(name: string): string {
  return BUILD.test(name) ? withoutBuilds(name.replace(BUILD, '')) : name;
}
