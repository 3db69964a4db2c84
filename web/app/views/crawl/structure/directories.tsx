import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { counted, formatCount } from '../../../../../shared/text/strings.ts';
import { useQuestion } from '../../../api/data.ts';
import { addressOf, useParameters } from '../../../shell/address.ts';
import { formatShare } from '../../../text/format.ts';
import type { Tone } from '../../../text/tones.ts';
import { readable } from '../../../text/urls.ts';
import { Legend } from '../../../ui/charts.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { type Column, Table } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';
import { type Directory, type Listing, list, MAX_LEVEL, namesIn, under } from './listing.ts';
import { type Tile, Treemap } from './treemap.tsx';

const LEGEND = [
  ['good', 'Mostly indexable'],
  ['warning', 'Under half indexable'],
  ['error', 'A tenth or more broken'],
] as const;

function toneOf({ urls, indexable, broken }: Directory): Tone {
  return broken >= urls / 10 ? 'error' : indexable < urls / 2 ? 'warning' : 'good';
}

function pathOf(names: readonly string[]): string {
  return ['', ...names, ''].join('/');
}

function Contents({
  path,
  listing,
  hrefOf,
}: {
  path: string;
  listing: Listing;
  hrefOf: (path: string) => string;
}): ReactNode {
  const { explorerHref } = useAudit();
  const { directories, direct, unlisted } = listing;
  const directHref = explorerHref('pages', [...under(path), [`url_path_${namesIn(path).length + 1}`, 'has_no_value']]);
  const tiles: Tile[] = [
    ...directories.map((one) => ({
      label: `${readable(one.name)}/`,
      count: one.urls,
      tone: toneOf(one),
      note: `${formatShare(one.indexable, one.urls)} indexable, ${formatCount(one.broken)} broken`,
      href: hrefOf(one.path),
    })),
    { label: `Directly in ${readable(path)}`, count: direct, tone: 'muted', href: directHref },
    { label: 'Smaller directories', count: unlisted, tone: 'muted' },
  ];
  const columns: Column<Directory>[] = [
    {
      name: 'Directory',
      className: 'share clipped',
      cell: (one) => <Link href={hrefOf(one.path)}>{readable(one.path)}</Link>,
    },
    {
      name: 'URLs',
      className: 'number',
      cell: (one) => <Link href={explorerHref('pages', under(one.path))}>{formatCount(one.urls)}</Link>,
    },
    { name: 'Indexable', className: 'number', cell: ({ indexable, urls }) => formatShare(indexable, urls) },
    { name: 'Broken', className: 'number', cell: ({ broken }) => formatCount(broken) },
  ];
  return (
    <>
      <Treemap tiles={tiles.filter(({ count }) => count > 0).sort((one, other) => other.count - one.count)} />
      {directories.length > 0 && <Table label="Directories" columns={columns} items={directories} />}
      <p className="quiet">
        This directory itself holds <Link href={directHref}>{counted(direct, 'URL')}</Link>.
        {unlisted > 0 && ` Smaller directories hold ${formatCount(unlisted)} more.`}
      </p>
    </>
  );
}

/** The site by the paths of its URLs, one directory at a time. */
export function Directories(): ReactNode {
  const { crawl, source, summary, explorerHref } = useAudit();
  const [location] = useLocation();
  const names = namesIn(useParameters().get('in') ?? '').slice(0, MAX_LEVEL - 1);
  const path = pathOf(names);
  const listing = useQuestion(['directory', crawl.id, path], (signal) => list(source('pages'), path, signal));
  const hrefOf = (other: string): string =>
    namesIn(other).length < MAX_LEVEL
      ? addressOf(location, { by: 'directory', in: other })
      : explorerHref('pages', under(other));
  const trail = [new URL(summary.home_url).host, ...names].map((name, at) => ({
    name,
    to: pathOf(names.slice(0, at)),
  }));
  return (
    <section className="card">
      <header>
        <h2 className="trail">
          {trail.map(({ name, to }) => (
            <span key={to}>{to === path ? readable(name) : <Link href={hrefOf(to)}>{readable(name)}</Link>} / </span>
          ))}
        </h2>
        <Legend entries={LEGEND} />
      </header>
      <Loaded query={listing}>{(found) => <Contents path={path} listing={found} hrefOf={hrefOf} />}</Loaded>
    </section>
  );
}
