import DataLoader from 'dataloader';
import type { GraphQLResolveInfo } from 'graphql';
import { allOwn, type Caller, notFound, type Owned } from '../../../shared/accounts/access.ts';
import { Refusal } from '../../../shared/errors.ts';
import type { ServicePorts } from '../../../shared/ports/ports.ts';
import type { Records } from '../../../shared/ports/records.ts';
import type { PartId } from '../../../shared/projects/projects.ts';
import type { QueryEngine } from '../../../shared/query/engine.ts';
import { QUERY_SECONDS } from '../../../shared/query/search.ts';
import type { Services } from '../services.ts';
import type { Visit } from '../visit.ts';
import { MAX_COST, MAX_PAGE, requireWithin } from './limits.ts';

export interface Arrival {
  readonly services: Services;
  readonly visit: Visit;
  /** For a stranger, why they are one. */
  readonly caller: Caller | Refusal;
}

export interface Context {
  readonly call: Call;
}

export type Resolver = (parent: never, args: never, context: Context, info: GraphQLResolveInfo) => unknown;

/** One subject's share of the schema. */
export interface Part {
  readonly typeDefs: string;
  readonly resolvers: Readonly<Record<string, Readonly<Record<string, Resolver>>>>;
}

/** One request, with all the operations of its batch. It reads nothing twice, and gathers like questions into one. */
export class Call {
  readonly services: Services;
  readonly ports: ServicePorts;
  readonly visit: Visit;
  readonly #caller: Arrival['caller'];
  readonly #known = new Map<string, unknown>();
  readonly #deadline = Date.now() + QUERY_SECONDS * 1000;
  #cost = 0;
  #turn: Promise<unknown> = Promise.resolve();

  constructor({ services, visit, caller }: Arrival) {
    this.services = services;
    this.ports = services.ports;
    this.visit = visit;
    this.#caller = caller;
  }

  get caller(): Caller {
    if (this.#caller instanceof Refusal) throw this.#caller;
    return this.#caller;
  }

  spend(cost: number): void {
    requireWithin('cost', this.#cost + cost, MAX_COST);
    this.#cost += cost;
  }

  once<Value>(key: string, make: () => Value): Value {
    if (!this.#known.has(key)) this.#known.set(key, make());
    return this.#known.get(key) as Value;
  }

  /** After a change. */
  forget(): void {
    this.#known.clear();
  }

  all<Row extends Owned>(records: Records<Row>): Promise<Row[]> {
    return this.once(`all ${records.noun}`, () => allOwn(this.ports.table, this.caller, 'projects:read', records));
  }

  /** Out of the list, for a record that many others refer to. */
  async among<Row extends Owned>(records: Records<Row>, id: number): Promise<Row> {
    const row = (await this.all(records)).find((one) => one.id === id);
    if (row === undefined) throw notFound(records.noun, id);
    return row;
  }

  async partsOf<Row extends Owned & PartId>(records: Records<Row>, projectId: number): Promise<Row[]> {
    const all = await this.all(records);
    return this.once(`grouped ${records.noun}`, () => Map.groupBy(all, (row) => row.projectId)).get(projectId) ?? [];
  }

  /** One at a time, so that a request for many crawls cannot make the engine drop a file that it is reading. */
  inTurn<Value>(read: (engine: QueryEngine) => Promise<Value>): Promise<Value> {
    const result = this.#turn.then(() => {
      if (Date.now() < this.#deadline) return read(this.services.engine);
      throw new Refusal('invalid', `The request is over the time limit of ${QUERY_SECONDS} s.`, { code: 'time_limit' });
    });
    this.#turn = result.catch(() => undefined);
    return result;
  }

  /** Questions of one `kind` that are asked together go to the first asker's `read`, which answers them in order. */
  batched<Key, Value>(
    kind: string,
    key: Key,
    read: (engine: QueryEngine, keys: readonly Key[]) => Promise<Value[]>,
  ): Promise<Value> {
    const load = (keys: readonly Key[]): Promise<Value[]> => this.inTurn((engine) => read(engine, keys));
    return this.once(`batch ${kind}`, () => new DataLoader(load, { maxBatchSize: MAX_PAGE })).load(key);
  }
}
