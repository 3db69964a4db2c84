import { afterAll, beforeAll, expect } from 'vitest';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';

/** Chromium logs each refusal by the API, and some tests ask for those. */
const EXPECTED = /^Failed to load resource: (?:the server responded with a status of 4|net::ERR_CONNECTION_REFUSED)/;
const PATIENCE_MS = 60_000;

/**
 * A server and a browser, shared by the tests of a file. `open` gives a tab that is signed in with `credentials`.
 * On disposal it fails for any console error, breach of the security policy, alert or request to another server.
 */
export function useDashboard(serverOptions) {
  const api = useServer(serverOptions);
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser.close());

  async function open(path, credentials = { token: ADMIN_SECRET }) {
    const context = await browser.newContext({ baseURL: api.url, reducedMotion: 'reduce' });
    context.setDefaultTimeout(PATIENCE_MS);
    const complaints = [];
    context.on('request', (request) => request.url().startsWith(`${api.url}/`) || complaints.push(request.url()));
    context.on('weberror', (error) => complaints.push(error.error().stack));
    context.on('dialog', (dialog) => complaints.push(dialog.message()));
    context.on(
      'console',
      (line) => line.type() !== 'error' || EXPECTED.test(line.text()) || complaints.push(line.text()),
    );
    if (credentials) expect((await context.request.post('/api/v2/session', { data: credentials })).status()).toBe(200);
    const page = await context.newPage();
    await page.goto(`/app${path}`);
    const named = (role, name, within = page) => within.getByRole(role, { name, exact: true });
    return {
      page,
      press: (name) => named('button', name).click(),
      follow: (name) => named('link', name).click(),
      fill: (label, text) => page.getByLabel(label, { exact: true }).fill(text),
      sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),
      heading: (name) => named('heading', name).waitFor(),
      /** Presses a button of the open dialog, and waits for that to close. */
      async confirm(name) {
        await named('button', name, page.getByRole('dialog')).click();
        await page.getByRole('dialog').waitFor({ state: 'detached' });
      },
      column: (place) => page.locator(`tbody td:nth-child(${place})`).allInnerTexts(),
      async [Symbol.asyncDispose]() {
        await context.close();
        expect(complaints).toEqual([]);
      },
    };
  }
  return { api, open };
}

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS });
