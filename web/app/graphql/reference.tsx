import { type GraphQLNamedType, type GraphQLSchema, type GraphQLType, getNamedType, isEnumType } from 'graphql';
import { ArrowLeft } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from '../ui/button.tsx';

interface Member {
  readonly name: string;
  readonly description?: string | null;
  readonly type?: GraphQLType;
  readonly args?: readonly Member[];
}

function membersOf(type: GraphQLNamedType | null | undefined): readonly Member[] {
  if (isEnumType(type)) return type.getValues();
  return type && 'getFields' in type ? Object.values(type.getFields()) : [];
}

/** The schema, one type at a time. It starts with the queries and the mutations. */
export function Reference({ schema }: { readonly schema: GraphQLSchema }): ReactNode {
  const [trail, setTrail] = useState<GraphQLNamedType[]>([]);
  const [wanted, setWanted] = useState('');
  const go = (next: GraphQLNamedType[]): void => {
    setTrail(next);
    setWanted('');
  };
  const typed = ({ type }: Member): ReactNode =>
    type && (
      <button type="button" className="bare type" onClick={() => go([...trail, getNamedType(type)])}>
        {String(type)}
      </button>
    );
  const current = trail.at(-1);
  const members = (current ? [current] : [schema.getQueryType(), schema.getMutationType()])
    .flatMap(membersOf)
    .filter(({ name, description }) => `${name} ${description ?? ''}`.toLowerCase().includes(wanted.toLowerCase()));
  return (
    <>
      <header>
        {current && <Button kind="quiet" icon={ArrowLeft} label="Back" onClick={() => go(trail.slice(0, -1))} />}
        <h2>{current?.name ?? 'Schema'}</h2>
      </header>
      <input
        type="search"
        aria-label="Find a field"
        placeholder="Find a field"
        value={wanted}
        onChange={({ target }) => setWanted(target.value)}
      />
      <ul key={current?.name}>
        {current?.description && <li className="quiet">{current.description}</li>}
        {members.map((member) => (
          <li key={member.name}>
            <code>
              <strong>{member.name}</strong> {typed(member)}
            </code>
            {member.description && <p className="quiet">{member.description}</p>}
            {member.args?.map((argument) => (
              <code key={argument.name} className="argument">
                {argument.name}: {typed(argument)}
              </code>
            ))}
          </li>
        ))}
      </ul>
    </>
  );
}
