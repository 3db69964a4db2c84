/** `npm run bench -- NAME [ARGUMENTS]`. */
const NAMES = [
  'corpus',
  'scale',
  'queries',
  'search',
  'headings',
  'compare',
  'copies',
  'logs',
  'steps',
  'pace',
  'shapes',
  'render',
  'cost',
  'conformance',
  'verdict',
];

const [name = 'corpus'] = process.argv.splice(2, 1);
if (!NAMES.includes(name)) throw new Error(`There is no benchmark ${name}. They are ${NAMES.join(', ')}.`);
await import(`./${name}.ts`);
