export default { publicDir: 'static', build: { outDir: 'public' } };
