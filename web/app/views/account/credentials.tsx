import type { ReactNode } from 'react';
import { Input } from '../../ui/inputs.tsx';

export function NewPassword({ label }: { label: string }): ReactNode {
  return (
    <Input
      name="password"
      label={label}
      type="password"
      autoComplete="new-password"
      hint="At least 8 characters"
      required
    />
  );
}

export function NewAccountFields(): ReactNode {
  return (
    <>
      <Input name="username" label="Username" autoComplete="off" required autoFocus />
      <Input name="email" label="E-mail" type="email" autoComplete="off" required />
      <NewPassword label="Password" />
    </>
  );
}
