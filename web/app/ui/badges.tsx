import type { ReactNode } from 'react';
import type { Severity } from '../../../shared/audit/rule.ts';
import { SEVERITY_NAMES, type Tone, toneOfStatus } from '../text/tones.ts';

export function Badge({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return (
    <span className="badge" data-tone={tone}>
      {children}
    </span>
  );
}

export function SeverityBadge({ severity }: { severity: Severity }): ReactNode {
  return <Badge tone={severity}>{SEVERITY_NAMES[severity]}</Badge>;
}

export function StatusBadge({ code }: { code: number }): ReactNode {
  return <Badge tone={toneOfStatus(code)}>{code}</Badge>;
}
