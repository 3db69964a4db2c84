import { FORMAT_VERSION } from '../version.ts';

/** It has an item for each owner who has a log, which counts that log's entries. */
export const OBSERVERS = 'observers';
export const OBSERVATIONS_FOLDER = 'observations/';
export const OWNED_PARTITIONS = ['log', 'enrichment', 'totals', 'findings'] as const;

export function partitionOf(ownerId: number | '*', what: (typeof OWNED_PARTITIONS)[number]): string {
  return `observed#${ownerId}#${what}`;
}

/** Of every format. */
export function observationsRoot(ownerId: number): string {
  return `${OBSERVATIONS_FOLDER}${ownerId}/`;
}

export function observationFolder(ownerId: number, id: string): string {
  return `${observationsRoot(ownerId)}v${FORMAT_VERSION}/${id}/`;
}
