import type { ReactNode } from 'react';
import { request } from '../../api/client.ts';
import { refreshSession, useViewer } from '../../api/session.ts';
import { Card } from '../../ui/card.tsx';
import { Form, fieldError } from '../../ui/form.tsx';
import { Input } from '../../ui/inputs.tsx';
import { announce } from '../../ui/toasts.tsx';
import { NewPassword } from './credentials.tsx';

async function change(values: FormData, form: HTMLFormElement): Promise<void> {
  const { again, ...passwords } = Object.fromEntries(values);
  if (again !== passwords.password) throw fieldError('again', 'This is not the same password.');
  await request('PUT', '/account/password', passwords);
  form.reset();
  await refreshSession();
  announce('Your password is saved.');
}

export function Password(): ReactNode {
  const { username, has_password } = useViewer().user;
  return (
    <Card
      title={has_password ? 'Change your password' : 'Set a password'}
      hint={`You sign in with it as ${username}. Saving it signs you out everywhere else.`}
    >
      <Form className="form narrow" submit="Save password" onSubmit={change}>
        {/* A password manager files the password under this name. */}
        <input autoComplete="username" value={username} readOnly hidden />
        {has_password && (
          <Input
            name="current_password"
            label="Current password"
            type="password"
            autoComplete="current-password"
            required
          />
        )}
        <NewPassword label="New password" />
        <Input name="again" label="The same again" type="password" autoComplete="new-password" required />
      </Form>
    </Card>
  );
}
