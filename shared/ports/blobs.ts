export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/**
 * Objects under `/`-separated keys. A reader sees an object whole or not at all, from the moment its write returns, and
 * by then it is on the disk. `stored.ts` has the readers that notice when a disk has not kept its word.
 */
export interface Blobs {
  /** Undefined if there is no such object. A range gives what the object has of it. */
  get(key: string, range?: ByteRange): Promise<Uint8Array | undefined>;
  put(key: string, bytes: Uint8Array): Promise<void>;
  /** False, and no change, if the key is taken. Of simultaneous callers exactly one gets true. */
  create(key: string, bytes: Uint8Array): Promise<boolean>;
  /** Stores a file of any size. The file may be gone afterwards. */
  putFile(key: string, path: string): Promise<void>;
  /**
   * The path of a file with the object's content, for reading only. A copy, if one is needed, is made in `folder`. It rejects
   * with the code ENOENT if there is no such object.
   */
  getFile(key: string, folder: string): Promise<string>;
  /** The size of each object under a prefix that ends in `/`, archived or not, by its key. */
  list(prefix: string): Promise<Map<string, number>>;
  /** Deletes everything under a prefix that ends in `/`. Not atomic. */
  deleteFolder(prefix: string): Promise<void>;
  /**
   * Moves an object, or a folder, to cheaper storage or back. Reading an archived object costs more, so only the next crawl's
   * alerts do.
   * Not atomic, and safe to repeat.
   */
  move(keyOrFolder: string, tier: 'archive' | 'live'): Promise<void>;
}
