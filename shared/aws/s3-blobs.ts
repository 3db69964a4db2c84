import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  CopyObjectCommand,
  DeleteObjectsCommand,
  GetObjectCommand,
  NoSuchKey,
  PutObjectCommand,
  paginateListObjectsV2,
  type S3Client,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { Blobs, ByteRange } from '../ports/blobs.ts';
import { type Download, type Downloads, dispositionOf, LINK_SECONDS, type Upload } from '../ports/downloads.ts';
import { expecting } from './client-settings.ts';
import { downloadFile } from './s3-download.ts';
import { uploadFile } from './s3-upload.ts';

/** It reads at once, as a laptop's archive does. S3 bills a smaller object as one of this size. */
const ARCHIVE_CLASS = 'GLACIER_IR';
const MIN_ARCHIVED_BYTES = 128 * 1024;
/** The most that one request can copy. */
const MAX_ARCHIVED_BYTES = 5 * 1024 ** 3;
const COPIES_AT_ONCE = 16;
const CREATE_ATTEMPTS = 5;

/** The Blobs and Downloads ports on S3. Without s3:ListBucket, a missing object would look like a forbidden one. */
export class S3Blobs implements Blobs, Downloads {
  readonly #client: S3Client;
  readonly #bucket: string;

  constructor(client: S3Client, bucket: string) {
    this.#client = client;
    this.#bucket = bucket;
  }

  async get(key: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    const Range = range && `bytes=${range.offset}-${range.offset + range.length - 1}`;
    const reply = await this.#client
      .send(new GetObjectCommand({ ...this.#address(key), Range }))
      .catch(expecting(['NoSuchKey'], undefined))
      .catch(expecting(['InvalidRange'], null));
    return reply === null ? new Uint8Array() : reply?.Body?.transformToByteArray();
  }

  async put(key: string, bytes: Uint8Array): Promise<void> {
    await this.#client.send(new PutObjectCommand({ ...this.#address(key), Body: bytes }));
  }

  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    for (let attempt = 1; ; attempt++) {
      // A conflict is another write that is under way, and that may yet fail.
      const conflicts = attempt < CREATE_ATTEMPTS ? ['ConditionalRequestConflict'] : [];
      const created = await this.#client
        .send(new PutObjectCommand({ ...this.#address(key), Body: bytes, IfNoneMatch: '*' }))
        .then(() => true, expecting(['PreconditionFailed'], false))
        .catch(expecting(conflicts, undefined));
      if (created !== undefined) return created;
      await sleep(50 * attempt);
    }
  }

  async putFile(key: string, path: string): Promise<void> {
    await uploadFile(this.#client, this.#address(key), path);
    // A function's disk is small.
    await rm(path);
  }

  async getFile(key: string, folder: string): Promise<string> {
    const path = join(folder, key.replaceAll('/', '_'));
    await downloadFile(this.#client, this.#address(key), path).catch((error: unknown) => {
      throw error instanceof NoSuchKey ? Object.assign(error, { code: 'ENOENT' }) : error;
    });
    return path;
  }

  async list(prefix: string): Promise<Map<string, number>> {
    const sizes = new Map<string, number>();
    for await (const { Contents = [] } of this.#pages(prefix))
      for (const { Key = '', Size = 0 } of Contents) sizes.set(Key, Size);
    return sizes;
  }

  async deleteFolder(prefix: string): Promise<void> {
    for await (const { Contents = [] } of this.#pages(prefix)) {
      if (Contents.length === 0) continue;
      const Delete = { Objects: Contents.map(({ Key }) => ({ Key })), Quiet: true };
      const { Errors: [failure] = [] } = await this.#client.send(
        new DeleteObjectsCommand({ Bucket: this.#bucket, Delete }),
      );
      // A batch can fail in part and still answer 200.
      if (failure !== undefined) throw new Error(`S3 would not delete ${failure.Key}: ${failure.Code}.`);
    }
  }

  async move(keyOrFolder: string, tier: 'archive' | 'live'): Promise<void> {
    const StorageClass = tier === 'archive' ? ARCHIVE_CLASS : 'STANDARD';
    for await (const { Contents = [] } of this.#pages(keyOrFolder)) {
      const objects = Contents.filter(
        ({ Size = 0, StorageClass: present }) =>
          present !== StorageClass && Size >= MIN_ARCHIVED_BYTES && Size <= MAX_ARCHIVED_BYTES,
      ).values();
      const copy = async (): Promise<void> => {
        for (const { Key = '' } of objects)
          await this.#client.send(
            new CopyObjectCommand({ ...this.#address(Key), CopySource: `${this.#bucket}/${Key}`, StorageClass }),
          );
      };
      await Promise.all(Array.from({ length: COPIES_AT_ONCE }, copy));
    }
  }

  uploadLink({ key, size }: Upload): Promise<string> {
    return getSignedUrl(this.#client, new PutObjectCommand({ ...this.#address(key), ContentLength: size }), {
      expiresIn: LINK_SECONDS,
      signableHeaders: new Set(['content-length']),
    });
  }

  link(download: Download): Promise<string> {
    const headers = { ResponseContentType: download.contentType, ResponseContentDisposition: dispositionOf(download) };
    return getSignedUrl(this.#client, new GetObjectCommand({ ...this.#address(download.key), ...headers }), {
      expiresIn: LINK_SECONDS,
    });
  }

  #pages(Prefix: string): ReturnType<typeof paginateListObjectsV2> {
    return paginateListObjectsV2({ client: this.#client }, { Bucket: this.#bucket, Prefix });
  }

  #address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: key };
  }
}
