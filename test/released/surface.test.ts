import { describe, expect, it } from 'vitest';
import { TODAY } from './build.ts';
import { readReleases, unpackStore } from './releases.ts';
import { breaches, listSurface } from './surface/listing.ts';

it.each(readReleases())('still offers every name that $name did', async ({ name, facts, surface }) => {
  using data = await unpackStore(name);
  await using server = await TODAY.serve(data.path);

  const today = await listSurface(TODAY, server.api.as(facts.tokens.owner), facts.ids);

  expect(breaches(surface, today)).toEqual([]);
});

describe('a listing', () => {
  const released = ['mcp tool dig', 'mcp tool dig .depth', 'mcp tool dig .site', 'mcp tool dig requires site'];

  it('may grow, and may demand less', () => {
    expect(breaches(released, [...released.slice(0, 3), 'mcp tool sow', 'mcp tool sow requires seed'])).toEqual([]);
  });

  it('may neither lose a name nor demand more of an old call', () => {
    expect(breaches(released, [...released.toSpliced(1, 1), 'mcp tool dig requires spade'])).toEqual([
      'gone: mcp tool dig .depth',
      'new: mcp tool dig requires spade',
    ]);
  });
});
