import { UserPlus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useRecords, WHOLE_LIST } from '../../api/cache.ts';
import { request } from '../../api/client.ts';
import type { User } from '../../api/types.ts';
import type { Tone } from '../../text/tones.ts';
import { Badge } from '../../ui/badges.tsx';
import { Card } from '../../ui/card.tsx';
import { DialogButton, DialogForm } from '../../ui/dialog.tsx';
import { isFound, SearchBox, Select } from '../../ui/inputs.tsx';
import { Loaded } from '../../ui/states.tsx';
import { type Column, Pager, Table, usePaged } from '../../ui/table.tsx';
import { NewAccountFields } from './credentials.tsx';
import { TIER_CHOICES, TierChooser, UserTools } from './user-tools.tsx';

const PAGE_SIZE = 25;
const STATUSES: Record<User['status'], readonly [string, Tone]> = {
  pending: ['Waiting', 'warning'],
  approved: ['Approved', 'good'],
  suspended: ['Suspended', 'error'],
};

const COLUMNS: readonly Column<User>[] = [
  {
    name: 'User',
    className: 'main lead',
    cell: ({ username, email }) => (
      <>
        <bdi>{username}</bdi>
        <small>{email}</small>
      </>
    ),
  },
  { name: 'Status', cell: ({ status }) => <Badge tone={STATUSES[status][1]}>{STATUSES[status][0]}</Badge> },
  { name: 'Tier', cell: (user) => <TierChooser user={user} /> },
  { name: 'Actions', className: 'tools', cell: (user) => <UserTools user={user} /> },
];

function NewUser(): ReactNode {
  return (
    <DialogButton button={{ icon: UserPlus, children: 'Add a user' }} title="Add a user">
      <DialogForm submit="Add" onSubmit={(values) => request('POST', '/users', { user: Object.fromEntries(values) })}>
        <NewAccountFields />
        <Select name="tier" label="Tier" choices={TIER_CHOICES} defaultValue="user" />
      </DialogForm>
    </DialogButton>
  );
}

export function Users(): ReactNode {
  const list = useRecords<{ users: User[] }>(`/users?${WHOLE_LIST}`);
  const [wanted, setWanted] = useState('');
  const all = list.data?.users ?? [];
  const found = all.filter(({ username, email, status }) =>
    isFound(wanted, username, email ?? '', STATUSES[status][0]),
  );
  const [shown, pager] = usePaged(found, PAGE_SIZE);
  const tools = (
    <>
      {all.length > PAGE_SIZE && <SearchBox label="Find a user" value={wanted} onChange={setWanted} />}
      <NewUser />
    </>
  );
  return (
    <Card
      title="Users"
      hint="A guest has a few small crawls a day. Extra may also run JavaScript, and an admin may use a proxy and manage users."
      action={tools}
    >
      <Loaded query={list}>
        {() => <Table label="Users" columns={COLUMNS} items={shown} keyOf={({ id }) => id} />}
      </Loaded>
      <Pager {...pager} />
    </Card>
  );
}
