import { createHmac, randomBytes, randomUUID, timingSafeEqual } from 'node:crypto';
import { createWriteStream, openAsBlob } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../../shared/errors.ts';
import {
  type Download,
  type Downloads,
  dispositionOf,
  LINK_SECONDS,
  type Upload,
} from '../../shared/ports/downloads.ts';
import { Damaged } from '../../shared/ports/stored.ts';
import type { FileBlobs } from './file-blobs.ts';

export const DOWNLOAD_PATH = '/downloads';
export const UPLOAD_PATH = '/uploads';

/** The Downloads port of a laptop's server. Its key is never stored, so its links end with the process. */
export class SignedLinks implements Downloads {
  readonly #key = randomBytes(32);
  readonly #blobs: FileBlobs;
  readonly #scratchFolder: string;

  constructor(blobs: FileBlobs, scratchFolder: string) {
    this.#blobs = blobs;
    this.#scratchFolder = scratchFolder;
  }

  async link(download: Download): Promise<string> {
    return `${DOWNLOAD_PATH}/${download.fileName}?${this.#queryFor('GET', download)}`;
  }

  async uploadLink(upload: Upload): Promise<string> {
    return `${UPLOAD_PATH}?${this.#queryFor('PUT', upload)}`;
  }

  /** Answers a GET of a link. */
  async answer(url: URL): Promise<Response> {
    const download = this.#grantIn<Download>('GET', url);
    const path = await this.#blobs.getFile(download.key).catch(() => {
      throw new Refusal('not_found', 'The file has been deleted.');
    });
    const file = await openAsBlob(path);
    if (file.size < (download.bytes ?? 0)) throw new Damaged(download.key);
    const headers = {
      'content-type': download.contentType,
      'content-length': String(file.size),
      'content-disposition': dispositionOf(download),
    };
    return new Response(file.stream(), { headers });
  }

  /** Answers a PUT to one. */
  async receive({ url, headers, body }: Request): Promise<Response> {
    const { key, size } = this.#grantIn<Upload>('PUT', new URL(url));
    if (Number(headers.get('content-length')) !== size || body === null)
      throw new Refusal('invalid', `This link takes a Content-Length of exactly ${size}.`);
    await mkdir(this.#scratchFolder, { recursive: true });
    const draft = join(this.#scratchFolder, randomUUID());
    try {
      await pipeline(body, createWriteStream(draft));
      await this.#blobs.putFile(key, draft);
    } finally {
      await rm(draft, { force: true });
    }
    return new Response();
  }

  #queryFor(method: string, what: object): URLSearchParams {
    const grant = Buffer.from(JSON.stringify({ ...what, expiresAt: Date.now() + LINK_SECONDS * 1000 })).toString(
      'base64url',
    );
    return new URLSearchParams({ grant, signature: this.#sign(method, grant) });
  }

  #grantIn<Grant>(method: string, { searchParams }: URL): Grant {
    const text = searchParams.get('grant') ?? '';
    const [given, wanted] = [Buffer.from(searchParams.get('signature') ?? ''), Buffer.from(this.#sign(method, text))];
    const isSigned = given.length === wanted.length && timingSafeEqual(given, wanted);
    const grant: Grant & { expiresAt: number } = isSigned && JSON.parse(Buffer.from(text, 'base64url').toString());
    if (!grant || grant.expiresAt < Date.now())
      throw new Refusal('forbidden', 'This link has expired, or was changed. Ask for a new one.');
    return grant;
  }

  #sign(method: string, grant: string): string {
    return createHmac('sha256', this.#key).update(`${method} ${grant}`).digest('base64url');
  }
}
