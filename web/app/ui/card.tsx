import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Tone } from '../text/tones.ts';

interface CardProps {
  readonly title: string;
  readonly hint?: ReactNode;
  readonly action?: ReactNode;
  readonly children?: ReactNode;
}

export function Card({ title, hint, action, children }: CardProps): ReactNode {
  return (
    <section className="card">
      <header>
        <div>
          <h2>{title}</h2>
          {hint && <p className="quiet">{hint}</p>}
        </div>
        {action && <div className="actions">{action}</div>}
      </header>
      {children}
    </section>
  );
}

export interface Figure {
  readonly label: string;
  readonly value: string;
  readonly tone?: Tone;
  readonly href?: string;
}

/** A row of headline numbers. */
export function Figures({ figures }: { figures: readonly Figure[] }): ReactNode {
  return (
    <dl className="figures">
      {figures.map(({ label, value, tone, href }) => (
        <div key={label} data-tone={tone}>
          <dt>{label}</dt>
          <dd>
            {href ? (
              <Link href={href} className="covering" aria-label={`${label}: ${value}`}>
                {value}
              </Link>
            ) : (
              value
            )}
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Names and their values. A name may come more than once. */
export function Facts({ facts }: { facts: readonly (readonly [name: ReactNode, value: ReactNode])[] }): ReactNode {
  return (
    <dl className="facts">
      {[...facts.entries()].map(([place, [name, value]]) => (
        <div key={place}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
