import { identifier } from './sql.ts';

export type FieldType =
  'natural' | 'float' | 'percentage' | 'string' | 'enum' | 'bool' | 'date' | 'datetime' | 'object' | 'hash';

/** The values of one SQL statement. Users' text reaches the database only through these. */
export interface Bindings {
  /** Returns the placeholder. */
  add(value: string | number | boolean): string;
  addRegex(pattern: string): string;
  /** A field's value, on a table that has the catalogue's fields as its columns. */
  columnOf(field: Field): string;
}

/** One column of a table, as users see it. Exports, rules and the documentation all come from these. */
export interface Field {
  readonly name: string;
  readonly type: FieldType;
  readonly arity: 'one' | 'many';
  readonly meaning: string;
  /** Over the stored columns. A field that is derived when it is read also works on crawls stored before it existed. */
  readonly sql: string;
  /** For a field that would be slow to derive in every query: the SQL by which the analysis makes a column of it. */
  readonly keptAs?: string;
  /** All that an `enum` can hold. */
  readonly values?: readonly string[];
  /** For a field that users define: its SQL over the other fields, in the place of `sql`. */
  readonly derive?: (parameters: Bindings) => string;
  /** Set for a field of another table. It is given only to a query that names it. */
  readonly isBorrowed?: boolean;
  /** The methods of aggregation that make sense of it, if not all those of its type. */
  readonly methods?: readonly string[];
  /** Methods of its own, each the sum of one expression over the table's fields divided by the sum of another. */
  readonly ratios?: Readonly<Record<string, { readonly of: string; readonly per: string }>>;
}

/** A list of values stands for an `enum` of them. */
type Kind = Exclude<FieldType, 'enum'> | readonly string[];

/** Without `sql`, the field is the stored column of its name. */
export function one(name: string, kind: Kind, meaning: string, sql = name): Field {
  const type = typeof kind === 'string' ? { type: kind } : ({ type: 'enum', values: kind } as const);
  return { name, ...type, arity: 'one', meaning, sql };
}

export function many(name: string, kind: Kind, meaning: string, sql = name): Field {
  return { ...one(name, kind, meaning, sql), arity: 'many' };
}

export function kept(field: Field): Field {
  return { ...field, sql: field.name, keptAs: field.sql };
}

/** The field's column as JSON and CSV show it. */
export function shownValue({ name, type }: Field, column = identifier(name)): string {
  if (type === 'date') return `strftime(${column}, '%Y-%m-%d')`;
  return type === 'datetime' ? `strftime(${column}, '%Y/%m/%d %H:%M:%S UTC')` : column;
}
