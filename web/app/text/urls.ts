/** `localhost:3000` starts like a scheme, but what follows the colon is a port. */
const SCHEME = /^[a-z][a-z\d+.-]*:(?!\d+(?:[/?#]|$))/i;
const SELDOM_SECURE = /^(?:localhost|.+\.localhost|[\d.]+|\[.+\])$/;

export function isWebUrl(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
}

/** What someone means by the address that they typed or pasted. Undefined if it is no website's. */
export function startUrlOf(typed: string): string | undefined {
  const text = typed.replace(/^[\s<"']+|[\s>"']+$/g, '').replace(/^(https?:\/\/)\s+/i, '$1');
  const hasScheme = SCHEME.test(text);
  const address = text.replace(/^\/\//, '');
  const url = URL.parse(hasScheme ? text : `https://${address}`);
  // Some browsers take a space in a host name, and escape it.
  if (url === null || !isWebUrl(url.href) || url.hostname.includes('%')) return undefined;
  const isPlain = !hasScheme && SELDOM_SECURE.test(url.hostname) && !/^[^/]*:443\b/.test(address);
  return isPlain ? new URL(`http://${address}`).href : url.href;
}

/** With its letters unescaped. Spaces and invisible characters stay escaped, since they could disguise it. */
export function readable(url: string): string {
  try {
    return url.replace(/(?:%[89a-f][\da-f])+/gi, (run) =>
      decodeURIComponent(run).replace(/[\p{C}\p{Z}]/gu, encodeURIComponent),
    );
  } catch {
    return url;
  }
}

/** The site's own origin says nothing in a list of its URLs, so it is left out wherever a URL in `text` has it. */
export function withinSite(text: string, homeUrl: string): string {
  const root = `${new URL(homeUrl).origin}/`;
  return text.replace(/https?:\/\/\S+/g, (url) => readable(url.startsWith(root) ? url.slice(root.length - 1) : url));
}
