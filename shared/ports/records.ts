import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { type Change, type Item, type Key, sortable, type Table } from './table.ts';

export type Conditions<Row> = { readonly [Name in keyof Row]?: readonly (Row[Name] & (string | number | boolean))[] };

/** Records of one kind in the Table: numbered from a counter, in one partition, and stamped with their format. */
export class Records<Row extends { readonly id: number }> {
  readonly noun: string;
  readonly #partition: string;

  constructor(noun: string, partition: string) {
    this.noun = noun;
    this.#partition = partition;
  }

  nextId(table: Table): Promise<number> {
    return table.nextNumber({ pk: 'counters', sk: this.noun });
  }

  /** Does nothing if the id is taken, so it is safe to repeat. */
  async create(table: Table, row: Row): Promise<Row> {
    await table.create({ ...this.#keyOf(row.id), format: FORMAT_VERSION, ...row });
    return row;
  }

  async find(table: Table, id: number): Promise<Row | undefined> {
    const item = await table.get(this.#keyOf(id));
    return item && this.#rowOf(item);
  }

  /** Oldest first. */
  async list(table: Table, fromId = 0): Promise<Row[]> {
    return (await table.list(this.#partition, sortable(fromId))).map((item) => this.#rowOf(item));
  }

  /** Undefined if the record is gone or a condition does not hold. */
  async update(table: Table, id: number, set: Partial<Row>, when: Conditions<Row> = {}): Promise<Row | undefined> {
    const item = await table.update(this.#keyOf(id), { set, when: { id: [id], ...when } as Change['when'] });
    return item && this.#rowOf(item);
  }

  delete(table: Table, ...ids: number[]): Promise<void> {
    return table.delete(ids.map((id) => this.#keyOf(id)));
  }

  #keyOf(id: number): Key {
    return { pk: this.#partition, sk: sortable(id) };
  }

  #rowOf({ pk: _, sk: __, format, ...row }: Item): Row {
    assertReadable(format, `The ${this.noun} ${row.id}`);
    return row as unknown as Row;
  }
}
