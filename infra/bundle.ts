/** Part of the build: bundles the functions, so that a synth needs no bundler, and the command, so that it starts at once. */
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { CODEC_FILES, pathOfCodec } from '../shared/extras/codec-files.ts';
import { BROWSER_PACKAGES } from './browser-packages.ts';
import { bundleDashboard } from './bundle-dashboard.ts';
import { BUNDLES, bundleFolder } from './bundles.ts';

const built = (path: string): string => join(import.meta.dirname, '..', path);

const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node24',
  format: 'esm',
  // The SDK's own modules let unused commands be dropped.
  mainFields: ['module', 'main'],
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
} satisfies BuildOptions;

/** The state machine's runner imports these to call real functions and to validate, and we ask it for neither. */
const withoutUnusedImports: Plugin = {
  name: 'without-unused-imports',
  setup(bundler): void {
    bundler.onResolve({ filter: /^(?:@aws-sdk\/|asl-validator$)/ }, ({ path, importer }) =>
      importer.includes('aws-local-stepfunctions') ? { path, namespace: 'unused' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
  },
};

/** Importing one of Node's modules loads all its lazy parts: a whole second HTTP client, for `node:http`. */
const requiringBuiltIns: Plugin = {
  name: 'requiring-built-ins',
  setup(bundler): void {
    bundler.onResolve({ filter: /^node:(?:http|util|crypto|fs|net|stream|process)$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'built-in' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

await Promise.all([
  ...Object.values(CODEC_FILES).map((file) => cp(pathOfCodec(file), join(bundleFolder('api'), 'node_modules', file))),
  bundleDashboard([built('dashboard'), join(bundleFolder('api'), 'dashboard')]),
  ...BUNDLES.map((name) =>
    build({
      ...COMMON,
      entryPoints: { index: built(`functions/lambda/${name}.js`) },
      outdir: bundleFolder(name),
      outExtension: { '.js': '.mjs' },
      // A cold start then parses nothing that only MCP or GraphQL needs.
      splitting: name === 'api',
      external: ['@duckdb/node-bindings-*', '@aws/durable-execution-sdk-js', ...BROWSER_PACKAGES],
    }),
  ),
  build({
    ...COMMON,
    entryPoints: { main: built('local/cli/main.js'), 'fetcher-thread': built('local/fetcher-thread.js') },
    outdir: built('command'),
    splitting: true,
    minifyWhitespace: true,
    external: ['@duckdb/node-bindings', '@aws-sdk/client-s3', '@aws-sdk/lib-storage', ...BROWSER_PACKAGES],
    plugins: [withoutUnusedImports, requiringBuiltIns],
  }),
]);
