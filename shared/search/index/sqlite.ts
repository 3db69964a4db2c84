// biome-ignore lint/style/noRestrictedImports: an index is a file in Blobs, and is read the same way everywhere.
export { DatabaseSync, type StatementSync } from 'node:sqlite';
