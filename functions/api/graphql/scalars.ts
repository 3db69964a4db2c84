import { GraphQLError, GraphQLScalarType, valueFromASTUntyped } from 'graphql';
import { notFound } from '../../../shared/accounts/access.ts';
import { ID_PATTERN, isObject, quoted } from '../../../shared/input.ts';
import { scalarFor } from '../../../shared/query/filter-values.ts';

/** A bare number has no type. */
export interface ObjectId {
  readonly type?: string;
  readonly key: string;
}

export function toBase64(text: string): string {
  return Buffer.from(text).toString('base64url');
}

export function idOf(type: string, key: number | string): string {
  return toBase64(`N${String(type.length).padStart(3, '0')}${type}${key}`);
}

/** An id of another type names nothing. */
export function numberOf(type: string, id: ObjectId): number {
  if ((id.type ?? type) !== type || !ID_PATTERN.test(id.key)) throw notFound(type, quoted(`${id.type ?? ''}${id.key}`));
  return Number(id.key);
}

function parseId(value: unknown): ObjectId | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  if (/^\d{1,15}$/.test(String(value))) return { key: String(value) };
  const [, length, rest] = /^N(\d{3})([\w:]{2,200})$/.exec(Buffer.from(String(value), 'base64').toString()) ?? [];
  return rest === undefined ? undefined : { type: rest.slice(0, Number(length)), key: rest.slice(Number(length)) };
}

function parseTime(value: unknown): unknown {
  try {
    return typeof value === 'string' && value.includes('-')
      ? scalarFor({ name: '', type: 'datetime', arity: 'one' }, value)
      : undefined;
  } catch {
    return undefined;
  }
}

function scalar(
  name: string,
  form: string,
  parse: (value: unknown) => unknown,
  serialize = (value: unknown): unknown => value,
): GraphQLScalarType {
  const parseValue = (value: unknown): unknown => {
    const parsed = parse(value);
    if (parsed === undefined) throw new GraphQLError(`${name} must be ${form}.`);
    return parsed;
  };
  const description = `${form[0]?.toUpperCase()}${form.slice(1)}.`;
  return new GraphQLScalarType({
    name,
    description,
    serialize,
    parseValue,
    parseLiteral: (node, variables) => parseValue(valueFromASTUntyped(node, variables)),
  });
}

export const SCALARS = {
  ObjectID: scalar('ObjectID', 'an id in base64, or its bare number', parseId),
  DateTime: scalar('DateTime', 'a time in ISO 8601', parseTime, (time) =>
    new Date(time as number | string).toISOString(),
  ),
  BigInt: scalar('BigInt', 'a whole number of up to 53 bits', (value) =>
    /^-?\d{1,15}$/.test(String(value)) ? Number(value) : undefined,
  ),
  JSONObject: scalar('JSONObject', 'an object of any shape', (value) => (isObject(value) ? value : undefined)),
};
