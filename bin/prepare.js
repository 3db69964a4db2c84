// Builds after an install. For a global install from a git URL, npm runs this without the build tools in place.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix|location|omit)$/i.test(name)),
);
const run = (command) => execSync(command, { env, stdio: ['ignore', 2, 2] });

if (!existsSync('node_modules/typescript')) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');
// For those who are about to run the tests, which build too.
if (!process.env.GOSSAMER_NO_BUILD) run('npm run build');
