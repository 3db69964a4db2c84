import { type DocumentNode, GraphQLError, Kind, parse } from 'graphql';
import { createYoga, type Plugin } from 'graphql-yoga';
import { Refusal } from '../../../shared/errors.ts';
import { isObject } from '../../../shared/input.ts';
import { type Arrival, Call, type Context } from './call.ts';
import { costOf } from './cost.ts';
import { shownError, withoutInput } from './errors.ts';
import { MAX_BATCH, requireModestBody, requireModestText } from './limits.ts';
import { SCHEMA } from './schema.ts';

const MAX_LOGIN_LENGTH = 2000;

function shown(error: GraphQLError, { services }: Call): GraphQLError {
  let cause: unknown = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const { message, extensions } =
    cause instanceof GraphQLError
      ? { message: withoutInput(error.message), extensions: error.extensions }
      : shownError(cause, services);
  const { nodes, source, positions, path } = error;
  return new GraphQLError(message, { nodes, source, positions, path, extensions });
}

const guard: Plugin<Context, Context> = {
  onParse: ({ params }) => requireModestText(String(params.source)),
  onExecute({ args: { document, operationName, variableValues, contextValue } }): void {
    contextValue.call.spend(costOf(SCHEMA, document, operationName, variableValues ?? {}));
  },
  onExecutionResult({ result, context, setResult }): void {
    if (result !== undefined && 'errors' in result && result.errors !== undefined)
      setResult({ ...result, errors: result.errors.map((error) => shown(error, context.call)) });
  },
};

const yoga = createYoga<Context>({
  schema: SCHEMA,
  plugins: [guard],
  batching: { limit: MAX_BATCH },
  fetchAPI: { Response },
  // `guard` does it, and knows a refusal from a fault.
  maskedErrors: false,
  logging: false,
  requestId: false,
  cors: false,
  graphiql: false,
  landingPage: false,
  multipart: false,
});

function documentOf(query: unknown): DocumentNode | undefined {
  try {
    return typeof query === 'string' && query.length <= MAX_LOGIN_LENGTH ? parse(query) : undefined;
  } catch {
    return undefined;
  }
}

function isLogin(operation: unknown): boolean {
  const definitions = documentOf(isObject(operation) && operation.query)?.definitions;
  return Boolean(
    definitions?.every((definition) => {
      if (definition.kind !== Kind.OPERATION_DEFINITION) return true;
      const [field, ...more] = definition.selectionSet.selections;
      return field?.kind === Kind.FIELD && field.name.value === 'createSessionUsingUserKey' && more.length === 0;
    }),
  );
}

/** Answers one request. `body` is its JSON, which the door has read. */
export async function exchange(arrival: Arrival, { method, url, headers }: Request, body: unknown): Promise<Response> {
  const operations = Array.isArray(body) ? body : [body];
  if (arrival.caller instanceof Refusal && !(operations.length === 1 && isLogin(operations[0]))) throw arrival.caller;
  requireModestBody(body);
  const request = new Request(new URL(`/graphql${new URL(url).search}`, url), {
    method,
    headers: {
      'content-type': 'application/json',
      // No reply is a stream.
      accept: /application\/graphql-response\+json/.exec(headers.get('accept') ?? '')?.[0] ?? 'application/json',
    },
    body: method === 'POST' ? JSON.stringify(body ?? {}) : undefined,
  });
  return yoga.fetch(request, { call: new Call(arrival) });
}
