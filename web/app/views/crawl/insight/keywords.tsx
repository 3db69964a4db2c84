import { Tags } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { KeywordReport } from '../../../../../shared/insight/keywords/report.ts';
import { counted, describeCoverage, formatCount } from '../../../../../shared/text/strings.ts';
import { useResults } from '../../../api/cache.ts';
import { addressOf } from '../../../shell/address.ts';
import { Card } from '../../../ui/card.tsx';
import { Meter } from '../../../ui/charts.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { type Column, Pager, Table, usePaged } from '../../../ui/table.tsx';
import { useAudit } from '../audit.ts';

type Keyword = KeywordReport['keywords'][number];

const SIZE = 10;

function Searched({ keyword }: { keyword: string }): ReactNode {
  return (
    <Link href={addressOf(`/crawls/${useAudit().crawl.id}/search`, { q: `"${keyword}"` })}>
      <bdi>{keyword}</bdi>
    </Link>
  );
}

function Ranking({ name, hint, keywords }: { name: string; hint: string; keywords: readonly Keyword[] }): ReactNode {
  const [shown, pager] = usePaged(keywords, SIZE);
  const most = keywords[0]?.count ?? 1;
  const columns: Column<Keyword>[] = [
    { name, cell: ({ keyword }) => <Searched keyword={keyword} /> },
    {
      name: 'Share',
      className: 'wide share',
      cell: ({ count }) => <Meter slices={[{ label: name, count, tone: 'info' }]} whole={most} />,
    },
    { name: 'Count', className: 'number', cell: ({ count }) => formatCount(count) },
    { name: 'Density', className: 'number', cell: ({ density }) => `${density.toFixed(2)}%` },
    { name: 'Pages', className: 'number', cell: ({ pages }) => formatCount(pages) },
  ];
  return (
    <Card title={`${name}s`} hint={hint}>
      {keywords.length === 0 ? (
        <p className="quiet">None comes more than once.</p>
      ) : (
        <Table label={`${name}s`} columns={columns} items={shown} />
      )}
      <Pager {...pager} />
    </Card>
  );
}

export function Keywords({ path }: { path: string }): ReactNode {
  return (
    <Loaded query={useResults<KeywordReport>(path)}>
      {({ keywords, phrases, groups, words, pages }) =>
        keywords.length === 0 ? (
          <div className="card">
            <Empty icon={Tags} title="The pages have no text of their own">
              If scripts write it, crawl the site again with rendering on.
            </Empty>
          </div>
        ) : (
          <>
            <div className="word-lists">
              <Ranking
                name="Keyword"
                hint={`From ${counted(words, 'word')} on ${describeCoverage(pages, 'page')}, without the template.`}
                keywords={keywords}
              />
              <Ranking name="Phrase" hint="Words that stand next to each other." keywords={phrases} />
            </div>
            {groups.length > 0 && (
              <Card title="Found together" hint="Keywords that the same passages have.">
                <ul className="word-groups">
                  {groups.map((group) => (
                    <li key={group.keywords[0]}>
                      <div>
                        {group.keywords.map((keyword) => (
                          <Searched key={keyword} keyword={keyword} />
                        ))}
                      </div>
                      <small className="quiet">On {counted(group.pages, 'page')}</small>
                    </li>
                  ))}
                </ul>
              </Card>
            )}
          </>
        )
      }
    </Loaded>
  );
}
