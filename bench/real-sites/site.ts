export interface RealSite {
  readonly name: string;
  /** It is fixed, because the site's own links and sitemap are made with it. */
  readonly port: number;
  readonly debianPackages: readonly string[];
  /** The files and folders beside this file that the site is made from. A change to one makes it anew. */
  readonly sources: readonly string[];
  readonly crawlFlags: readonly string[];
  /** Makes the site in an empty folder, without using the network. */
  build(folder: string): Promise<void>;
  /** Resolves when the site answers. Several network namespaces may serve one folder at once. */
  serve(folder: string): Promise<AsyncDisposable>;
}

export function urlOf({ port }: Pick<RealSite, 'port'>): string {
  return `http://127.0.0.1:${port}/`;
}
