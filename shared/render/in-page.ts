/** Expressions that run in a page, in a world of their own where its scripts have changed nothing. */

/** CLS is the worst burst: shifts under a second apart, within five seconds. https://web.dev/articles/cls */
export const READ_PAINTS = `(() => {
  const entriesOf = (type) => {
    const observer = new PerformanceObserver(() => {});
    observer.observe({ type, buffered: true });
    return observer.takeRecords();
  };
  let [worst, burst, first, last] = [0, 0, -Infinity, -Infinity];
  for (const { startTime, value } of entriesOf('layout-shift')) {
    if (startTime - last > 1000 || startTime - first > 5000) [burst, first] = [0, startTime];
    last = startTime;
    worst = Math.max(worst, (burst += value));
  }
  const largest = entriesOf('largest-contentful-paint').at(-1);
  return { render_lcp: largest && Math.round(largest.startTime), render_cls: Math.round(worst * 1000) / 1000 };
})()`;

/**
 * The document as HTML, with its open shadow trees. What scripts have put in the head but does not belong there goes
 * first, since it would end the head when this is parsed again.
 */
export function serialiser(maxLength: number): string {
  return `(() => {
    const root = document.documentElement;
    if (!root) return '';
    for (const node of [...(document.head?.childNodes ?? [])])
      if (!/^(base|link|meta|noscript|script|style|template|title)$/i.test(node.nodeName)) node.remove();
    const shadowRoots = [];
    const gather = (tree) => {
      for (const { shadowRoot } of tree.querySelectorAll('*')) if (shadowRoot) shadowRoots.push(shadowRoot), gather(shadowRoot);
    };
    gather(document);
    const start = root.cloneNode().outerHTML.replace(/<\\/html>$/i, '');
    return ('<!doctype html>' + start + root.getHTML({ shadowRoots }) + '</html>').slice(0, ${maxLength + 1}).toWellFormed();
  })()`;
}

/** Whether the page asks someone to log in. This one runs in the page's own world, which lasts as long as the page. */
export const READ_LOGIN_PAGE = `(() => {
  const all = (tree) => [...tree.querySelectorAll('*')].flatMap((one) => (one.shadowRoot ? [one, ...all(one.shadowRoot)] : one));
  const elements = all(document);
  const shown = (selector) => elements.filter((one) => one.matches(selector) && one.checkVisibility({ visibilityProperty: true }));
  const invites = (one) => /^\\s*(?:(?:log|sign)[ -]?(?:in|on)\\b|continue with)/i.test(one.innerText || one.value || '');
  const fields = 'input[type=password], input[autocomplete~=one-time-code], input[autocomplete~=username], input[name*=otp i], input[name*="2fa" i]';
  return {
    url: location.href,
    status: performance.getEntriesByType('navigation')[0]?.responseStatus ?? 0,
    isLoaded: document.readyState === 'complete',
    asks: shown(fields).length > 0 || shown('button, input[type=submit], [role=button]').some(invites),
    hasLoginLink: shown('a').some(invites),
  };
})()`;
