import { existsSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** What a power cut can do to a file that the disk had not really written. `share` is where it strikes, from 0 to 1. */
export const HARMS = {
  lost: (path) => rmSync(path),
  emptied: (path) => truncateSync(path, 0),
  cut: (path, share = 0.5) => truncateSync(path, Math.floor(statSync(path).size * share)),
  zeroed(path, share = 0.5) {
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.fill(0, Math.floor(bytes.length * share)));
  },
};

/** A store on a disk that says that it has synced when it has not. It remembers each write, so that it can lose the last ones. */
export class Disk {
  #store;
  #undos = [];
  #files = [];

  constructor(store) {
    this.#store = store;
    this.table = this.#watching(store.table, /^(create|update|nextNumber|add|delete)$/, (keys) => {
      // SQLite answers at once, so nothing comes between these reads and the write.
      this.#undos.push([keys].flat().map(({ pk, sk }) => [{ pk, sk }, store.table.get({ pk, sk })]));
    });
    this.blobs = this.#watching(store.blobs, /^(put|create|putFile)$/, (key) => this.#files.push(key));
  }

  harm(key, kind, share) {
    const path = join(this.#store.folder, 'blobs', key);
    if (existsSync(path)) HARMS[kind](path, share);
  }

  /** Takes back the Table's last writes, in order as its log would, and harms some of the last files. */
  async lose(random) {
    for (const undo of this.#undos
      .splice(0)
      .reverse()
      .slice(0, Math.floor(random() * 20))) {
      for (const [key, reading] of undo) {
        const item = await reading;
        await this.#store.table.delete([key]);
        if (item !== undefined) await this.#store.table.create(item);
      }
    }
    const kinds = Object.keys(HARMS);
    for (const key of this.#files.splice(0).slice(-12))
      if (random() < 0.3) this.harm(key, kinds[Math.floor(random() * kinds.length)], random());
  }

  /** What has been written so far stays. */
  settle() {
    this.#undos = [];
    this.#files = [];
  }

  #watching(port, writes, note) {
    const get =
      (_, method) =>
      (...args) => {
        if (writes.test(method)) note(args[0]);
        return port[method](...args);
      };
    return new Proxy(port, { get });
  }
}
