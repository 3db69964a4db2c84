/** `<gossamer-search site="1">`: a search box for a project with `public_search`, served by the API that it asks. */

interface Result {
  readonly url: string;
  readonly title: string | null;
  readonly fragment: readonly string[];
}

const TYPING_MS = 250;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function element<Name extends keyof HTMLElementTagNameMap>(
  name: Name,
  properties: Partial<HTMLElementTagNameMap[Name]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = Object.assign(document.createElement(name), properties);
  made.append(...children);
  return made;
}

/** Nothing from a reply is ever parsed as HTML. */
function itemOf({ url, title, fragment }: Result): HTMLElement {
  const parts = fragment
    .map((part) => part.replace(/&(\w+);/g, (written, name) => ENTITIES[name] ?? written))
    .map((text, at) => (at % 2 === 1 ? element('mark', {}, text) : text));
  return element('li', {}, element('a', { href: url }, title ?? url), element('p', {}, ...parts));
}

/** It has no styles of its own, so it looks like the page that it is on. */
class SearchBox extends HTMLElement {
  readonly #input = element('input', { type: 'search', name: 'q', maxLength: 1000 });
  readonly #status = element('p', { role: 'status' });
  readonly #list = element('ol', {});
  #asking = new AbortController();
  #timer = 0;

  connectedCallback(): void {
    const label = this.getAttribute('label') ?? 'Search';
    const form = element('form', { role: 'search' }, this.#input, ' ', element('button', {}, label));
    this.#input.ariaLabel = label;
    this.#input.oninput = () => {
      clearTimeout(this.#timer);
      this.#timer = window.setTimeout(() => void this.#search(true), TYPING_MS);
    };
    form.onsubmit = (event) => {
      event.preventDefault();
      void this.#search(false);
    };
    this.replaceChildren(form, this.#status, this.#list);
  }

  /** While someone types, their last word may be unfinished, and so may their quotes. */
  async #search(isTyping: boolean): Promise<void> {
    clearTimeout(this.#timer);
    this.#asking.abort();
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    const typed = this.#input.value;
    if (typed.trim() === '') return this.#show('');
    const q = isTyping ? typed.replace(/(?<=^|\s)[a-z\d]{3,}$/, '$&*') : typed;
    const query = new URLSearchParams({
      q,
      limit: this.getAttribute('limit') ?? '10',
      lang: this.getAttribute('language') ?? '',
    });
    try {
      const response = await fetch(
        new URL(`/api/sites/${Number(this.getAttribute('site'))}/search?${query}`, import.meta.url),
        { signal },
      );
      const { total, results, message } = await response.json();
      if (response.ok) this.#show(`${total.toLocaleString()} ${total === 1 ? 'result' : 'results'}`, results);
      else if (!isTyping || response.status !== 400) this.#show(message);
    } catch {
      if (!signal.aborted) this.#show('Search is not available just now.');
    }
  }

  #show(status: string, results: readonly Result[] = []): void {
    this.#status.textContent = status;
    this.#list.replaceChildren(...results.map(itemOf));
  }
}

customElements.define('gossamer-search', SearchBox);
