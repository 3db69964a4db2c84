import { Check, KeyRound, Pencil, Trash2, UserX } from 'lucide-react';
import type { ReactNode } from 'react';

import { request } from '../../api/client.ts';
import { may, TIER_NAMES, useViewer } from '../../api/session.ts';
import type { User } from '../../api/types.ts';

import { ActionButton } from '../../ui/button.tsx';
import { Confirm, DialogButton, DialogForm } from '../../ui/dialog.tsx';
import { Checkbox, type Choices, Select } from '../../ui/inputs.tsx';
import { announce } from '../../ui/toasts.tsx';
import { NewPassword } from './credentials.tsx';

const FIRST_ADMIN_ID = '1';

export const TIER_CHOICES: Choices = Object.entries(TIER_NAMES);

function change({ id }: User, user: object): Promise<void> {
  return request('PUT', `/users/${id}`, { user });
}

/** Nobody changes their own account here, nor the first admin's. */
function useMayChange({ id }: User): boolean {
  const viewer = useViewer();
  return may(viewer, 'account:write') && id !== viewer.user.id && id !== FIRST_ADMIN_ID;
}

/** In a dialog, since arrow keys on a bare list would grant each tier on the way. */
export function TierChooser({ user }: { user: User }): ReactNode {
  const name = TIER_NAMES[user.tier];
  if (!useMayChange(user)) return name;
  return (
    <DialogButton
      button={{ icon: Pencil, children: name, label: `${name}: change the tier of ${user.username}` }}
      title={`The tier of ${user.username}`}
    >
      <DialogForm submit="Save" onSubmit={(values) => change(user, Object.fromEntries(values))}>
        <Select name="tier" label="Tier" choices={TIER_CHOICES} defaultValue={user.tier} />
      </DialogForm>
    </DialogButton>
  );
}

export function UserTools({ user }: { user: User }): ReactNode {
  const { id, username, status } = user;
  const reset = async (values: FormData): Promise<void> => {
    const revoke_tokens = values.has('revoke_tokens');
    await change(user, { password: values.get('password'), revoke_tokens });
    announce(`The password of ${username} is changed${revoke_tokens ? ', and their tokens are revoked' : ''}.`);
  };
  const verb = status === 'pending' ? 'Approve' : 'Reinstate';
  if (!useMayChange(user)) return null;
  return (
    <>
      {status === 'approved' ? (
        <Confirm
          button={{ kind: 'quiet', icon: UserX, label: `Suspend ${username}` }}
          title={`Suspend ${username}?`}
          submit="Suspend"
          act={() => change(user, { status: 'suspended' })}
        >
          They are signed out, their crawls are paused, and their tokens stop working until you reinstate them. Their
          projects stay.
        </Confirm>
      ) : (
        <ActionButton icon={Check} label={`${verb} ${username}`} act={() => change(user, { status: 'approved' })}>
          {verb}
        </ActionButton>
      )}
      <DialogButton
        button={{ kind: 'quiet', icon: KeyRound, label: `Reset the password of ${username}` }}
        title={`A new password for ${username}`}
      >
        <DialogForm submit="Reset and sign them out" onSubmit={reset}>
          <NewPassword label="New password" />
          <Checkbox
            name="revoke_tokens"
            label="Also revoke their tokens"
            hint="Do this if someone else may have had the account. Their scripts will need new tokens."
          />
        </DialogForm>
      </DialogButton>
      <Confirm
        button={{ kind: 'quiet', icon: Trash2, label: `Delete ${username}` }}
        title={`Delete ${username}?`}
        submit="Delete the user"
        act={() => request('DELETE', `/users/${id}`)}
      >
        Their account goes for good, with all their projects, crawls and tokens.
      </Confirm>
    </>
  );
}
