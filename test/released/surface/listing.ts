import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandLines } from './commands.ts';
import { doorLines, routeLines } from './doors.ts';
import { stackLines } from './stack.ts';

const REQUIRES = ' requires ';

/** Names a crawl's tables, from the page that is generated from their catalogue. */
export const tablesOf = ({ root }) => readFileSync(join(root, 'docs/fields.md'), 'utf8').match(/(?<=^## )[a-z_]+$/gm);

/**
 * Lists all that a program can be written against, one name to a line. `api` is the owner's client of that build's
 * server, on a release's store. A line `A requires B` says that a caller of A must give B.
 */
export async function listSurface(build, api, ids) {
  // The requests come first. Loading a build blocks this thread for longer than the server keeps an idle connection.
  const served = await doorLines(api, ids, tablesOf(build));
  const built = await Promise.all([routeLines, commandLines, stackLines].map((linesOf) => linesOf(build)));
  return [...new Set([...served, ...built.flat()])].sort();
}

/** Says what would break a program that was written against `released`. */
export function breaches(released, today) {
  const [before, now] = [new Set(released), new Set(today)];
  const isDemand = (line) => line.includes(REQUIRES);
  const gone = released.filter((line) => !isDemand(line) && !now.has(line));
  const demanded = today.filter((line) => isDemand(line) && !before.has(line) && before.has(line.split(REQUIRES)[0]));
  return [...gone.map((line) => `gone: ${line}`), ...demanded.map((line) => `new: ${line}`)];
}
