import type { ReactNode } from 'react';
import { addressOf, useParameters } from '../../../shell/address.ts';
import { capitalised } from '../../../text/format.ts';
import { Tabs } from '../../../ui/links.tsx';
import { useAudit } from '../audit.ts';
import { Design } from './design.tsx';
import { Keywords } from './keywords.tsx';
import { Technologies } from './technologies.tsx';

const PARTS = { technologies: Technologies, design: Design, keywords: Keywords };
const NAMES = Object.keys(PARTS) as (keyof typeof PARTS)[];

export function Insight(): ReactNode {
  const base = `/crawls/${useAudit().crawl.id}/insight`;
  const wanted = useParameters().get('show');
  const shown = NAMES.find((name) => name === wanted) ?? 'technologies';
  const tabs = NAMES.map((show) => ({
    label: capitalised(show),
    href: addressOf(base, { show }),
    isCurrent: show === shown,
  }));
  const Part = PARTS[shown];
  return (
    <>
      <div className="toolbar">
        <Tabs label="Kinds of insight" tabs={tabs} className="pills" />
      </div>
      <Part path={`${base}/${shown}`} />
    </>
  );
}
