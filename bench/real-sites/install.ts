/** `node bench/real-sites/install.ts` installs npm's packages, after which the sites need no network. */
import { installGenerators } from './generators.ts';

await installGenerators();
