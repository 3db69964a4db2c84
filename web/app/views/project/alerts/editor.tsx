import { Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useResults } from '../../../api/cache.ts';
import type { Settings } from '../../../api/types.ts';
import { Button } from '../../../ui/button.tsx';
import { Checkbox, Input } from '../../../ui/inputs.tsx';
import { ThresholdBox } from './threshold.tsx';
import { BUILT_IN, MAX_THRESHOLDS } from './values.ts';

/** A draft may be anything that was typed as JSON. */
function listOf(value: unknown): Settings[] {
  return Array.isArray(value) ? value.map((item) => item ?? {}) : [];
}

function BuiltIn({ kind, saved }: { kind: (typeof BUILT_IN)[number]; saved: unknown }): ReactNode {
  const { key, label, unit, usual } = kind;
  const [isOn, setOn] = useState(saved !== false);
  return (
    <div className="built-in">
      <Checkbox
        name={`alerts.${key}.on`}
        label={label}
        checked={isOn}
        onChange={({ target }) => setOn(target.checked)}
      />
      <Input
        name={`alerts.${key}`}
        label={unit}
        inputMode="numeric"
        autoComplete="off"
        disabled={!isOn}
        defaultValue={String(saved === false ? usual : (saved ?? usual))}
      />
    </div>
  );
}

/** A section of a configuration's form. */
export function AlertsEditor({ draft }: { draft: Settings }): ReactNode {
  const alerts = (draft.alerts ?? {}) as Settings;
  // An id outlasts its row's place, so that what is typed stays when a row above goes.
  const [rows, setRows] = useState(() => listOf(alerts.thresholds).map((saved, id) => ({ id, saved })));
  const known = useResults<{ rules: Settings[] }>('/rules').data?.rules ?? [];
  const rules = [...known, ...listOf(draft.custom_rules)]
    .map(({ id, title = id }) => [String(id), String(title)] as const)
    .sort(([, one], [, other]) => one.localeCompare(other));
  const add = (): void =>
    setRows([...rows, { id: (rows.at(-1)?.id ?? 0) + 1, saved: { rule: 'client_error', above: 0 } }]);
  return (
    <section>
      <header>
        <h3>Alerts</h3>
        <p className="quiet">
          Each crawl is compared with the last one like it. A site that cannot be reached always raises an alert.
        </p>
      </header>
      <div className="channels">
        <div>
          {BUILT_IN.map((kind) => (
            <BuiltIn key={kind.key} kind={kind} saved={alerts[kind.key]} />
          ))}
          <div className="built-in">
            <Checkbox
              name="alerts.robots_txt_changed"
              label="A change to robots.txt"
              defaultChecked={alerts.robots_txt_changed !== false}
            />
          </div>
        </div>
        {rows.map((row, at) => (
          <ThresholdBox
            key={row.id}
            at={at}
            saved={row.saved}
            rules={rules}
            remove={() => setRows(rows.toSpliced(at, 1))}
          />
        ))}
        <div>
          <Button icon={Plus} disabled={rows.length >= MAX_THRESHOLDS} onClick={add}>
            Add a threshold
          </Button>
        </div>
        <Checkbox
          name="trigger_coc"
          label="Make a comparison as each crawl ends"
          hint="Otherwise one is made when you ask for it. Alerts do not need one."
          defaultChecked={draft.trigger_coc === true}
        />
      </div>
    </section>
  );
}
