import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { addressOf, useParameters } from '../../../shell/address.ts';
import { Tabs } from '../../../ui/links.tsx';
import { Needs } from '../archive.tsx';
import { Directories } from './directories.tsx';
import { CrawlTree } from './tree.tsx';

export function Structure(): ReactNode {
  const [path] = useLocation();
  const isByDirectory = useParameters().get('by') === 'directory';
  const tabs = [
    { label: 'Crawl tree', href: path, isCurrent: !isByDirectory },
    { label: 'Directories', href: addressOf(path, { by: 'directory' }), isCurrent: isByDirectory },
  ];
  return (
    <>
      <Tabs label="Pictures" className="pills" tabs={tabs} />
      <Needs table={isByDirectory ? 'pages' : 'links'}>{isByDirectory ? <Directories /> : <CrawlTree />}</Needs>
    </>
  );
}
