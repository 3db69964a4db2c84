import { Columns3 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { counted } from '../../../../../shared/text/strings.ts';
import type { Field } from '../../../api/types.ts';
import { Button } from '../../../ui/button.tsx';
import { DialogButton, DialogForm } from '../../../ui/dialog.tsx';
import { useSelection } from '../rows/selection.ts';
import { FieldList } from './field-list.tsx';

interface PickerProps {
  readonly fields: readonly Field[];
  readonly columns: readonly string[];
  readonly usual: readonly string[];
}

function ColumnForm({ fields, columns, usual }: PickerProps): ReactNode {
  const [{ page }, select] = useSelection();
  const [chosen, setChosen] = useState(columns);
  const toggle = (name: string): void =>
    setChosen(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
  const apply = async (): Promise<void> => {
    if (chosen.length === 0) throw new Error('Choose at least one column.');
    select({ columns: chosen.join() === usual.join() ? [] : chosen, page });
  };
  return (
    <DialogForm submit="Apply" onSubmit={apply}>
      <FieldList fields={fields} type="checkbox" chosen={chosen} onPick={toggle} />
      <div className="toolbar">
        <p className="quiet">{counted(chosen.length, 'column')}, in the order of choosing</p>
        <Button kind="quiet" onClick={() => setChosen(usual)}>
          Reset
        </Button>
      </div>
    </DialogForm>
  );
}

export function ColumnPicker(props: PickerProps): ReactNode {
  return (
    <DialogButton button={{ icon: Columns3, children: 'Columns' }} title="Choose the columns">
      <ColumnForm {...props} />
    </DialogButton>
  );
}
