import { Palette } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { DesignReport } from '../../../../../shared/insight/design/report.ts';
import { counted, describeCoverage, formatCount } from '../../../../../shared/text/strings.ts';
import { useResults } from '../../../api/cache.ts';
import { capitalised } from '../../../text/format.ts';
import { Button } from '../../../ui/button.tsx';
import { Card, Facts } from '../../../ui/card.tsx';
import { BarChart } from '../../../ui/charts.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';

const FIRST_COLORS = 16;
const LISTED = 8;
const SPECIMEN_PX = { least: 9, most: 56 };

function Colors({ colors, pages, sheets }: DesignReport): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  const more = colors.length > FIRST_COLORS && (
    <Button onClick={() => setShowsAll(!showsAll)}>{showsAll ? 'Show fewer' : `Show all ${colors.length}`}</Button>
  );
  return (
    <Card
      title="Colours"
      hint={`From ${describeCoverage(pages, 'page')} and ${describeCoverage(sheets, 'style sheet')}, the most used first.`}
      action={more}
    >
      {colors.length === 0 && <Empty icon={Palette} title="No colours were found" />}
      <ul className="swatches">
        {colors.slice(0, showsAll ? undefined : FIRST_COLORS).map(({ value, count, roles, variables }) => (
          <li key={value}>
            <span className="swatch">
              <span style={{ background: value }} />
            </span>
            <code>{value}</code>
            <small className="quiet" title={roles.join(', ')}>
              {count === 0 ? 'Only declared' : `${formatCount(count)}× ${roles[0]}`}
            </small>
            <small className="quiet" title={variables.join(', ')}>
              {variables[0]}
            </small>
          </li>
        ))}
      </ul>
    </Card>
  );
}

function Type({ families, sizes, weights, font_faces }: DesignReport['typography']): ReactNode {
  const { shorten } = useAudit();
  // An em depends on its parent, and is drawn as if that were the root.
  const scale = sizes
    .slice(0, LISTED)
    .map((size) => ({
      ...size,
      px: size.px ?? (/^[\d.]+em$/.test(size.value) ? 16 : 0.16) * Number.parseFloat(size.value),
    }))
    .filter(({ px, value }) => px > 0 && /(?:px|pt|em|%)$/.test(value))
    .sort((one, other) => other.px - one.px);
  const facts = families.slice(0, LISTED).map(({ family, count, fallbacks }): [ReactNode, ReactNode] => {
    const file = font_faces.find((face) => face.family === family)?.sources[0];
    const notes = [
      counted(count, 'use'),
      file && `from ${shorten(file)}`,
      fallbacks.length > 0 && `else ${fallbacks.slice(0, 3).join(', ')}`,
    ];
    return [<strong key={family}>{family}</strong>, notes.filter(Boolean).join(' · ')];
  });
  if (weights.length > 0)
    facts.push([
      'Weights',
      weights
        .map(({ value }) => value)
        .sort()
        .join(', '),
    ]);
  return (
    <Card title="Type" hint="The commonest families and sizes. The site’s own fonts are not loaded here.">
      <div className="type">
        {facts.length === 0 ? <p className="quiet">No font is named.</p> : <Facts facts={facts} />}
        <ul className="specimens">
          {scale.map(({ value, px, count }) => (
            <li key={value}>
              <code>{value}</code>
              <span style={{ fontSize: Math.min(SPECIMEN_PX.most, Math.max(SPECIMEN_PX.least, px)) }}>
                Sphinx of black quartz
              </span>
              <small className="quiet">{counted(count, 'use')}</small>
            </li>
          ))}
        </ul>
      </div>
    </Card>
  );
}

function Counts(props: {
  title: string;
  hint: string;
  counts: readonly { value: string; count: number }[];
}): ReactNode {
  const { counts, ...heading } = props;
  return (
    <Card {...heading}>
      {counts.length === 0 && <p className="quiet">None was found.</p>}
      <BarChart bars={counts.slice(0, LISTED).map(({ value, count }) => ({ label: value, count, tone: 'info' }))} />
    </Card>
  );
}

export function Design({ path }: { path: string }): ReactNode {
  return (
    <Loaded query={useResults<DesignReport>(path)}>
      {(design) => {
        const commonest = design.breakpoints.toSorted((one, other) => other.count - one.count).slice(0, LISTED);
        return (
          <>
            <Colors {...design} />
            <Type {...design.typography} />
            <div className="thirds">
              <Counts title="Spacing" hint="Margins, padding and gaps" counts={design.spacing} />
              <Counts
                title="Breakpoints"
                hint="Widths in media queries"
                counts={design.breakpoints.filter((one) => commonest.includes(one))}
              />
              <Counts
                title="Components"
                hint="Elements on those pages"
                counts={design.components.flatMap(({ name, count }) =>
                  count > 0 ? { value: capitalised(name), count } : [],
                )}
              />
            </div>
          </>
        );
      }}
    </Loaded>
  );
}
