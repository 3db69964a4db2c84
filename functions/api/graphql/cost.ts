import {
  type DocumentNode,
  type FieldNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  getOperationAST,
  getVariableValues,
  isCompositeType,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import { DEFAULT_PAGE, MAX_ALIASES, MAX_DEPTH, MAX_PAGE, requireWithin } from './limits.ts';

/** What a field costs beyond 1: a query of a crawl's tables, or a copy of the schema. */
const WEIGHTS = new Map([
  ...['crawlUrls', 'crawlUncrawledUrls', 'crawlLinks', 'crawlIssues', 'basic', 'totalRows'].map(
    (name) => [name, 100] as const,
  ),
  ['__type', 5000],
  ['__schema', 50_000],
]);

interface Size {
  readonly depth: number;
  readonly aliases: number;
  /** Of what is asked once, and of what a connection is asked for each of its items. */
  readonly once: number;
  readonly each: number;
}

const NOTHING: Size = { depth: 0, aliases: 0, once: 0, each: 0 };

function sum(a: Size, b: Size): Size {
  return {
    depth: Math.max(a.depth, b.depth),
    aliases: a.aliases + b.aliases,
    once: a.once + b.once,
    each: a.each + b.each,
  };
}

/** The most that a valid operation could cost. Refuses one that is too deep or has too many aliases. */
export function costOf(
  schema: GraphQLSchema,
  document: DocumentNode,
  name: string | null | undefined,
  inputs: Record<string, unknown>,
): number {
  const operation = getOperationAST(document, name);
  const root = operation && schema.getRootType(operation.operation);
  const { variableValues } = getVariableValues(schema, operation?.variableDefinitions ?? [], inputs, { maxErrors: 1 });
  // Nothing of it will run.
  if (!operation || !root || variableValues === undefined) return 0;
  const fragments = new Map<string, Size>();

  const ofFragment = (wanted: string): Size => {
    const fragment = document.definitions
      .filter((one) => one.kind === Kind.FRAGMENT_DEFINITION)
      .find((one) => one.name.value === wanted);
    const size =
      fragments.get(wanted) ?? ofSet(fragment?.selectionSet, schema.getType(fragment?.typeCondition.name.value ?? ''));
    fragments.set(wanted, size);
    return size;
  };
  const ofField = (node: FieldNode, parent: GraphQLNamedType | undefined): Size => {
    const field = isCompositeType(parent) ? schema.getField(parent, node.name.value) : undefined;
    if (field === undefined) return NOTHING;
    const inner = ofSet(node.selectionSet, getNamedType(field.type));
    const { first, last, inputs: list } = getArgumentValues(field, node, variableValues);
    // A page size that is out of range is refused by name when it is used.
    const items = Math.max(1, Math.min(MAX_PAGE, Number(first ?? last ?? DEFAULT_PAGE)));
    const cost =
      1 + (WEIGHTS.get(field.name) ?? 0) + inner.once * (Array.isArray(list) ? list.length : 1) + inner.each * items;
    const share = field.name === 'nodes' || field.name === 'edges' ? { each: cost } : { once: cost };
    return { ...NOTHING, ...share, depth: inner.depth + 1, aliases: inner.aliases + (node.alias ? 1 : 0) };
  };
  const ofSet = (set: SelectionSetNode | undefined, type: GraphQLNamedType | undefined): Size =>
    (set?.selections ?? [])
      .map((node) => {
        if (node.kind === Kind.FIELD) return ofField(node, type);
        if (node.kind === Kind.FRAGMENT_SPREAD) return ofFragment(node.name.value);
        return ofSet(node.selectionSet, node.typeCondition ? schema.getType(node.typeCondition.name.value) : type);
      })
      .reduce(sum, NOTHING);

  const { depth, aliases, once } = ofSet(operation.selectionSet, root);
  requireWithin('depth', depth, MAX_DEPTH);
  requireWithin('aliases', aliases, MAX_ALIASES);
  return once;
}
