/**
 * Lists the keys and choices of a JSON Schema at every depth, each after `at`. A reference is listed by its name, and
 * its keys under that name, so that they are not repeated for each route.
 */
export function* schemaLines(at, schema, isInput) {
  yield at;
  if (typeof schema !== 'object') return;
  if (schema.$ref) yield `${at} is ${schema.$ref.split('/').at(-1)}`;
  for (const choice of schema.enum ?? ('const' in schema ? [schema.const] : [])) yield `${at} = ${choice}`;
  for (const [key, inner] of Object.entries(schema.properties ?? {}))
    yield* schemaLines(`${at} .${key}`, inner, isInput);
  if (isInput) for (const key of schema.required ?? []) yield `${at} requires ${key}`;
  for (const inner of [schema.items ?? [], schema.allOf ?? [], schema.additionalProperties ?? []].flat())
    yield* schemaLines(at, inner, isInput);
  // One form of several may demand what it likes, since a caller can keep to the others.
  const forms = (schema.anyOf ?? schema.oneOf ?? []).filter(({ type }) => type !== 'null');
  for (const inner of forms) yield* schemaLines(at, inner, isInput && forms.length === 1);
}
