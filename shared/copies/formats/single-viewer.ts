/** What runs in a copy that is one HTML file. It stands in the home page's head, after the data of the other files. */

export const FILE_ATTRIBUTE = 'data-copied';

/** A page in a frame has no viewer of its own, and hands its links up. */
export const FRAME_SCRIPT = `<script>addEventListener('hashchange', () => top.postMessage({ copied: location.hash }, '*'))</script>`;

/**
 * `#/about.html#team` is a page and a place in it. Each page is shown by loading the file again, so that no script of
 * the last one lives on. A plain `#team` leaves the page as it is, so the history remembers which that was.
 */
export function viewerScript(mark: string, homePath: string): string {
  return `<script>(() => {
  const home = ${JSON.stringify(homePath)}, files = new Map(), byPath = new Map(), urls = new Map();
  for (const node of document.querySelectorAll('script[${FILE_ATTRIBUTE}]')) {
    files.set(node.dataset.copied, node);
    byPath.set(node.dataset.path, node);
    node.remove();
  }
  const textOf = (file) => JSON.parse(file.text).replace(/${mark}(\\d+)~/g, (_, id) => urlOf(files.get(id)));
  const bytesOf = (file) => Uint8Array.from(atob(file.text), (sign) => sign.charCodeAt(0));
  const isPage = (file) => file.dataset.type.startsWith('text/html');
  function urlOf(file) {
    if (!urls.has(file)) {
      urls.set(file, 'data:' + file.dataset.type + ',');
      const content = file.text[0] === '"' ? textOf(file) : bytesOf(file);
      const parts = isPage(file) ? [content, ${JSON.stringify(FRAME_SCRIPT).replace('</', '<\\/')}] : [content];
      urls.set(file, URL.createObjectURL(new Blob(parts, { type: file.dataset.type })));
    }
    return urls.get(file);
  }
  const routeOf = (hash) => {
    const [, path, place = ''] = /^#\\/([^#]*)(?:#(.*))?/.exec(hash) || [];
    return byPath.has(path) || path === home ? { path, place } : undefined;
  };
  const wanted = () => {
    const route = routeOf(location.hash);
    const isShown = route && (route.path === home || isPage(byPath.get(route.path)));
    return isShown ? route.path : history.state?.copied || (location.hash && shown) || home;
  };
  let shown;
  shown = wanted();
  function save(hash) {
    const file = byPath.get(routeOf(hash)?.path);
    if (!file || isPage(file)) return false;
    const download = decodeURIComponent(file.dataset.path.split('/').pop());
    Object.assign(document.createElement('a'), { href: urlOf(file), download }).click();
    return true;
  }
  function arrive() {
    history.replaceState({ copied: shown }, '');
    const route = routeOf(location.hash);
    if (route?.path !== shown) return;
    let name = route.place;
    try { name = decodeURIComponent(name); } catch {}
    const target = name && (document.getElementById(name) || document.getElementsByName(name)[0]);
    target ? target.scrollIntoView() : scrollTo(0, 0);
  }
  function listen() {
    history.scrollRestoration = 'manual';
    addEventListener('load', arrive);
    addEventListener('hashchange', () => (wanted() === shown ? arrive() : location.reload()));
    addEventListener('click', (event) => save(event.target.closest?.('a')?.getAttribute('href')) && event.preventDefault());
    addEventListener('message', ({ data }) => routeOf(data?.copied) && !save(data.copied) && (location.hash = data.copied));
  }
  if (shown === home) return listen();
  document.write('<plaintext hidden>');
  addEventListener('load', () => setTimeout(() => {
    document.open();
    listen();
    document.write(textOf(byPath.get(shown)));
    document.close();
  }));
})()</script>`;
}
