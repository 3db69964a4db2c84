import { KeyRound, Plus, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Scope } from '../../../../shared/accounts/access.ts';
import { useRecords, WHOLE_LIST } from '../../api/cache.ts';
import { request } from '../../api/client.ts';
import { may, useViewer } from '../../api/session.ts';
import { formatDate } from '../../text/format.ts';
import { Card } from '../../ui/card.tsx';
import { Snippet } from '../../ui/copy.tsx';
import { Confirm, DialogButton, DialogForm } from '../../ui/dialog.tsx';
import { Checkbox, type Choices, Input, Select } from '../../ui/inputs.tsx';
import { Empty, Loaded, Notice } from '../../ui/states.tsx';
import { type Column, Table } from '../../ui/table.tsx';

const PATH = '/account/tokens';
const DAY_MS = 86_400_000;
const LIVES: Choices = [
  ['30', 'In 30 days'],
  ['365', 'In a year'],
  ['', 'Never'],
];
const SCOPE_MEANINGS: Record<Scope, string> = {
  'projects:read': 'Read projects, crawls and their results',
  'projects:write': 'Start, steer and delete crawls, and change projects',
  'account:read': 'List tokens and secrets',
  'account:write': 'Make and revoke tokens and secrets',
};

interface Token {
  readonly id: string;
  readonly name: string;
  readonly scopes: readonly Scope[];
  readonly created_at: number;
  readonly expires_at: number | null;
}

type Made = Token & { readonly secret: string };

function NewToken({ onMade }: { onMade: (token: Made) => void }): ReactNode {
  const viewer = useViewer();
  const create = async (values: FormData): Promise<void> => {
    const days = Number(values.get('expires_at'));
    const scopes = values.getAll('scope');
    if (scopes.length === 0) throw new Error('Choose at least one thing that it may do.');
    const token = { name: values.get('name'), scopes, expires_at: days ? Date.now() + days * DAY_MS : null };
    onMade((await request<{ token: Made }>('POST', PATH, { token })).token);
  };
  return (
    <DialogButton button={{ icon: Plus, children: 'New token' }} title="Make a token">
      <DialogForm submit="Make the token" onSubmit={create}>
        <div className="form-grid">
          <Input name="name" label="Name" placeholder="CI" autoComplete="off" required />
          <Select name="expires_at" label="Expires" choices={LIVES} />
        </div>
        <fieldset className="form">
          <legend>What it may do</legend>
          {Object.entries(SCOPE_MEANINGS)
            .filter(([scope]) => may(viewer, scope as Scope))
            .map(([scope, hint], at) => (
              <Checkbox key={scope} name="scope" value={scope} label={scope} hint={hint} defaultChecked={at === 0} />
            ))}
        </fieldset>
      </DialogForm>
    </DialogButton>
  );
}

const COLUMNS: readonly Column<Token>[] = [
  {
    name: 'Name',
    className: 'main',
    cell: ({ name, scopes }) => (
      <>
        <bdi>{name}</bdi>
        <small>{scopes.join(', ')}</small>
      </>
    ),
  },
  { name: 'Made', className: 'wide', cell: ({ created_at }) => formatDate(created_at) },
  { name: 'Expires', cell: ({ expires_at }) => (expires_at === null ? 'Never' : formatDate(expires_at)) },
  {
    name: 'Actions',
    className: 'tools',
    cell: ({ id, name }) => (
      <Confirm
        button={{ kind: 'quiet', icon: Trash2, label: `Revoke ${name}` }}
        title="Revoke this token?"
        submit="Revoke"
        act={() => request('DELETE', `${PATH}/${id}`)}
      >
        Whatever uses <bdi>{name}</bdi> is shut out at once. So are you, if you signed in with it.
      </Confirm>
    ),
  },
];

export function Tokens(): ReactNode {
  const list = useRecords<{ tokens: Token[] }>(`${PATH}?${WHOLE_LIST}`);
  const [made, setMade] = useState<Made | null>(null);
  const add = may(useViewer(), 'account:write') && <NewToken onMade={setMade} />;
  return (
    <Card title="Tokens" hint="For scripts and CI. Send one as “Authorization: Bearer”." action={add}>
      <div role="status">
        {made && list.data?.tokens.some(({ id }) => id === made.id) && (
          <Notice tone="good">
            <strong>Copy this token now.</strong> It is not shown again.
            <Snippet label="the token" text={made.secret} />
          </Notice>
        )}
      </div>
      <Loaded query={list}>
        {({ tokens }) =>
          tokens.length > 0 ? (
            <Table label="Tokens" columns={COLUMNS} items={tokens} keyOf={({ id }) => id} />
          ) : (
            <Empty icon={KeyRound} title="No tokens yet">
              With a token, a script can do all that this dashboard does.
            </Empty>
          )
        }
      </Loaded>
    </Card>
  );
}
