import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { codeOf, InputError, messageOf } from '../../shared/errors.ts';
import { isObject } from '../../shared/input.ts';
import type { LoginCookie } from '../../shared/logins/cookie.ts';
import { MAX_COOKIE_FILE_MB, readCookieFile } from '../../shared/logins/cookie-file.ts';
import { Unreadable } from '../../shared/tabular/unreadable.ts';
import { decodeUrlFile } from '../../shared/text/decode.ts';
import { parseJsonBytes } from '../../shared/text/json.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'access is denied',
};

type Reader<Content> = (bytes: Buffer, refusal: (cause: string) => Error) => Content | Promise<Content>;

async function readUserFile<Content>(
  what: string,
  path: string,
  maxMb: number,
  read: Reader<Content>,
): Promise<Content> {
  const refusal = (cause: string): InputError => new InputError(`Cannot use the ${what} ${path}: ${cause}.`);
  const end = maxMb * 1024 * 1024;
  const bytes = await buffer(createReadStream(path, { end })).catch((error: unknown) => {
    throw refusal(CAUSES[codeOf(error)] ?? messageOf(error));
  });
  if (bytes.length > end) throw refusal(`it is larger than ${maxMb} MB`);
  return read(bytes, refusal);
}

export function readConfigFile(path: string): Promise<Record<string, unknown>> {
  return readUserFile('configuration', path, 1, (bytes, refusal) => {
    const settings = parseJsonBytes(bytes, refusal);
    if (!isObject(settings)) throw refusal('it must hold one JSON object, such as {"max_depth": 3}');
    if (Object.keys(settings).length !== 1 || !isObject(settings.crawl_config)) return settings;
    // The REST API wraps the same settings, and adds an id.
    const { id: _, ...wrapped } = settings.crawl_config;
    return wrapped;
  });
}

export function readRobotsFile(path: string): Promise<string> {
  return readUserFile('robots.txt', path, 1, (bytes) => decodeUrlFile(bytes));
}

export async function readUrlListFile(path: string): Promise<string[]> {
  const { parseUrlList } = await import('../../shared/tabular/url-list.ts');
  return readUserFile('list', path, 200, (bytes, refusal) =>
    parseUrlList(bytes).catch((error: unknown) => {
      throw error instanceof Unreadable ? refusal(error.reason) : error;
    }),
  );
}

export function readCookiesIn(path: string): Promise<LoginCookie[]> {
  return readUserFile('cookie file', path, MAX_COOKIE_FILE_MB, readCookieFile);
}
