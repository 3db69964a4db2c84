import { type ReactNode, useState } from 'react';
import type { Field } from '../../../api/types.ts';
import { labelOf, plainText } from '../../../text/fields.ts';
import { isFound, SearchBox } from '../../../ui/inputs.tsx';

interface FieldListProps {
  readonly fields: readonly Field[];
  readonly type: 'radio' | 'checkbox';
  readonly chosen: readonly string[];
  readonly onPick: (name: string) => void;
}

/** A table's fields with their meanings. What was chosen at first stays at the top, so that nothing jumps. */
export function FieldList({ fields, type, chosen, onPick }: FieldListProps): ReactNode {
  const [wanted, setWanted] = useState('');
  const [first] = useState(chosen);
  const rankOf = ({ name }: Field): number => {
    if (wanted.trim() === '') return first.includes(name) ? 0 : 1;
    if (labelOf(name).toLowerCase() === wanted.trim().toLowerCase()) return 0;
    return isFound(wanted, name, labelOf(name)) ? 1 : 2;
  };
  const found = fields
    .filter(({ name, description }) => isFound(wanted, name, labelOf(name), description))
    .sort((one, other) => rankOf(one) - rankOf(other));
  return (
    <div className="field-list">
      <SearchBox label="Find a field" value={wanted} onChange={setWanted} />
      <fieldset key={wanted} aria-label="Fields">
        {found.map(({ name, description }) => (
          <label key={name}>
            <input
              type={type}
              name="field"
              value={name}
              checked={chosen.includes(name)}
              onChange={() => onPick(name)}
            />
            <span>
              {labelOf(name)} <code>{name}</code>
              <small>{plainText(description)}</small>
            </span>
          </label>
        ))}
        {found.length === 0 && <p className="quiet">No field has that in its name or its meaning.</p>}
      </fieldset>
    </div>
  );
}
