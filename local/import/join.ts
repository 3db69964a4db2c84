import * as z from 'zod';
import type { WireFile } from '../../functions/api/rest/user-files.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { InputError } from '../../shared/errors.ts';
import { INGEST_SETTINGS } from '../../shared/ingest/settings.ts';
import { parseInput } from '../../shared/input.ts';
import { deleteFile } from '../../shared/uploads/files.ts';
import { USER_FILES } from '../../shared/uploads/record.ts';
import { describeFile, optionsOf } from '../cli/import-command.ts';
import { notify } from '../cli/terminal.ts';
import type { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';
import { type Import, importHere, importThere } from './import-file.ts';

export interface JoinFlags {
  readonly join?: string[];
  readonly joinOption?: string[];
}

interface Place {
  add(wish: Omit<Import, 'projectId'>): Promise<WireFile>;
  remove(id: string): Promise<unknown>;
}

export function joinHere(store: Store, projectId: number): JoinedFiles {
  return new JoinedFiles({
    add: (wish) => importHere(store, { ...wish, projectId }),
    async remove(id): Promise<void> {
      const file = await USER_FILES.find(store.table, Number(id));
      if (file !== undefined) await deleteFile({ ...store, capacity: localCapacity(store) }, file);
    },
  });
}

export function joinThere(api: RemoteApi, projectId: number): JoinedFiles {
  return new JoinedFiles({
    add: (wish) => importThere(api, { ...wish, projectId }),
    remove: (id) => api.call('DELETE', `/projects/${projectId}/ingest_files/${id}`, z.unknown()),
  });
}

/** The files of `--join`. They belong to one crawl, so that a nightly command does not fill its project with them. */
export class JoinedFiles {
  readonly #place: Place;
  readonly #ids: string[] = [];
  #isStillNeeded = async (): Promise<boolean> => false;

  constructor(place: Place) {
    this.#place = place;
  }

  /** Reads them into the project, and returns the configuration with them. */
  async addTo(config: CrawlConfig, { join = [], joinOption }: JoinFlags): Promise<CrawlConfig> {
    const options = optionsOf({ option: joinOption });
    for (const path of join) {
      const file = await this.#place.add({ kind: 'ingest', options, path });
      this.#ids.push(file.id);
      if (file.status === 'ERROR') {
        const how = /Set the option/.test(file.error_message ?? '') ? '\nGive it as --join-option NAME=VALUE.' : '';
        throw new InputError(`Cannot join ${path}: ${file.error_message}${how}`);
      }
      notify(describeFile(file));
    }
    return {
      ...config,
      ...parseInput(z.object(INGEST_SETTINGS), { user_input_files: [...config.user_input_files, ...this.#ids] }),
    };
  }

  /** They are deleted at the end, unless their crawl can be resumed. */
  keepWhile(isStillNeeded: () => Promise<boolean>): void {
    this.#isStillNeeded = isStillNeeded;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      if (!(await this.#isStillNeeded())) for (const id of this.#ids) await this.#place.remove(id);
    } catch {
      // They stay in the project's list, and the crawl's own outcome is the one to report.
    }
  }
}
