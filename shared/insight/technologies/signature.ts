/** Each kind of signal, and how sure it alone makes us. */
export const SURENESS = {
  /** `name: value` */
  header: 1,
  /** What a generator's `<meta>` says. */
  meta: 1,
  /** The comment that a library opens with. */
  banner: 0.95,
  /** The URL of a script, a style sheet or a frame, without its scheme. */
  script: 0.9,
  style: 0.9,
  frame: 0.9,
  /** Code in the page or in a short file, without its comments and its prose. */
  snippet: 0.9,
  /** A name that only a library's own code has, in a script or sheet of any length. */
  code: 0.8,
  /** `attribute=value`, with one for each class. */
  markup: 0.8,
  /** The name of one that is set. */
  cookie: 0.7,
} as const;

export type ClueKind = keyof typeof SURENESS;

export const TECHNOLOGY_CATEGORIES = [
  'CMS',
  'E-commerce',
  'Site generator',
  'Web framework',
  'JavaScript framework',
  'JavaScript library',
  'CSS framework',
  'Build tool',
  'Plugin',
  'Language',
  'Web server',
  'Operating system',
  'CDN',
  'Cache',
  'Hosting',
  'Analytics',
  'Tag manager',
  'Advertising',
  'Marketing',
  'Monitoring',
  'Consent',
  'Payments',
  'Fonts',
  'Chat',
  'Security',
  'Search',
  'Embed',
] as const;

export type TechnologyCategory = (typeof TECHNOLOGY_CATEGORIES)[number];

/**
 * A pattern is tried on each clue of its kind, and its first group is the version. None repeats without a bound, so its
 * time grows in step with the text.
 */
export interface Signs extends Partial<Record<ClueKind, RegExp>> {
  /** Stands for both `script` and `style`. */
  readonly asset?: RegExp;
  /** The names of its files and packages. */
  readonly library?: readonly string[];
  /** Sites also give that name to files of their own, so a bare `name.js` says nothing. */
  readonly isCommonWord?: true;
  readonly implies?: readonly string[];
}

export interface Signature extends Signs {
  readonly name: string;
  readonly categories: readonly TechnologyCategory[];
}

export const VERSION = String.raw`\d{1,4}(?:\.\d{1,5}){0,3}(?:-(?:alpha|beta|rc)\.?\d{0,3})?`;

/** A pattern in any letter case, in which `%v` stands for the version. */
export function sign(source: TemplateStringsArray): RegExp {
  return new RegExp(source.raw.join('').replaceAll('%v', `(${VERSION})`), 'im');
}

export function group(categories: readonly TechnologyCategory[], signs: Record<string, Signs>): Signature[] {
  return Object.entries(signs).map(([name, own]) => ({ name, categories, ...own }));
}
