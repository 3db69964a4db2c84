import { type ReactNode, useState } from 'react';
import { type Condition, isListTest, takesValue } from '../../../api/filter.ts';
import type { Field } from '../../../api/types.ts';
import { labelOf } from '../../../text/fields.ts';
import { DialogForm } from '../../../ui/dialog.tsx';
import { fieldError } from '../../../ui/form.tsx';
import { Input, Select, TextArea } from '../../../ui/inputs.tsx';
import { FieldList } from './field-list.tsx';
import { TRUTHS, testsOf } from './tests.ts';

const HINTS: Partial<Record<Field['type'], string>> = { percentage: 'From 0 to 1', datetime: 'In UTC' };

function ValueInput({ field, test, initial }: { field: Field; test: string; initial?: string }): ReactNode {
  const { type, values } = field;
  const common = { name: 'value', label: 'Value', required: true, defaultValue: initial };
  const choices = type === 'bool' ? TRUTHS : values?.map((value) => [value, value] as const);
  if (isListTest(test))
    return choices ? (
      <Select {...common} label="Values" choices={choices} multiple defaultValue={initial?.split('\n')} />
    ) : (
      <TextArea {...common} label="Values" hint="One on each line" rows={3} />
    );
  if (choices) return <Select {...common} choices={choices} />;
  const hint = test.endsWith('matches') ? 'An RE2 expression' : test.endsWith('contains') ? 'In any case' : HINTS[type];
  const kind = type === 'datetime' ? 'datetime-local' : type === 'string' || type === 'hash' ? 'text' : 'number';
  return <Input {...common} type={kind} step={kind === 'number' ? 'any' : undefined} hint={hint} autoComplete="off" />;
}

interface ConditionFormProps {
  readonly fields: readonly Field[];
  readonly initial?: Condition;
  readonly onDone: (condition: Condition) => void;
}

/** The catalogue says which tests a field has, and which values. */
export function ConditionForm({ fields, initial, onDone }: ConditionFormProps): ReactNode {
  const [name, setName] = useState(initial?.[0]);
  const [wanted, setWanted] = useState(initial?.[1]);
  const field = fields.find((one) => one.name === name) ?? (fields[0] as Field);
  const tests = testsOf(field);
  const test = (tests.find(([one]) => one === wanted) ?? tests[0])?.[0] ?? '';
  const submit = async (values: FormData): Promise<void> => {
    const given = values.getAll('value').join('\n');
    const lines = given.split('\n').flatMap((line) => line.trim() || []);
    if (isListTest(test) && lines.length === 0) throw fieldError('value', 'Give at least one.');
    onDone([field.name, test, isListTest(test) ? lines.join('\n') : given]);
  };
  return (
    <DialogForm submit="Apply" onSubmit={submit}>
      <FieldList fields={fields} type="radio" chosen={[field.name]} onPick={setName} />
      <div className="form-grid">
        <Select
          name="test"
          label={labelOf(field.name)}
          choices={tests}
          value={test}
          onChange={({ target }) => setWanted(target.value)}
        />
        {takesValue(test) && (
          <ValueInput
            key={`${field.name} ${isListTest(test)}`}
            field={field}
            test={test}
            initial={field.name === initial?.[0] ? initial[2] : undefined}
          />
        )}
      </div>
    </DialogForm>
  );
}
