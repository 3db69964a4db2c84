/**
 * What each kind of link means to a crawl. A `hop` reaches its target without a click, so it adds no depth; a `page`
 * is one level further; a `resource` is embedded, and is checked without becoming a page.
 */
export const LINK_ROLES = {
  href: 'page',
  frame: 'page',
  canonical: 'page',
  hreflang: 'page',
  next: 'page',
  prev: 'page',
  redirect: 'hop',
  refresh: 'hop',
  script_redirect: 'hop',
  image: 'resource',
  script: 'resource',
  style: 'resource',
} as const;

export type LinkType = keyof typeof LINK_ROLES;
export type LinkRole = (typeof LINK_ROLES)[LinkType];
export const LINK_TYPES = Object.keys(LINK_ROLES) as LinkType[];

/** Where a hyperlink stands, by the elements and roles round it. */
export const PLACEMENTS = ['navigation', 'footer', 'body'] as const;
export type Placement = (typeof PLACEMENTS)[number];

export interface Link {
  readonly type: LinkType;
  readonly target: string;
  /** The link's text, an image's `alt`, or an hreflang link's language. One line, without tabs. */
  readonly anchor: string;
  readonly follow: boolean;
  /** What a hyperlink has after its `#`, as it is written. Also one line. */
  readonly fragment?: string;
  readonly placement?: Placement;
}

export function typesWithRole(...roles: LinkRole[]): LinkType[] {
  return LINK_TYPES.filter((type) => roles.includes(LINK_ROLES[type]));
}
