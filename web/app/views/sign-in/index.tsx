import { type ReactNode, useState } from 'react';
import { request } from '../../api/client.ts';
import { signIn } from '../../api/session.ts';
import { Cobweb } from '../../shell/cobweb.tsx';
import { useTitle } from '../../shell/screen.tsx';
import { ActionButton, Button } from '../../ui/button.tsx';
import { Form } from '../../ui/form.tsx';
import { Input } from '../../ui/inputs.tsx';
import { Notice } from '../../ui/states.tsx';
import { NewAccountFields } from '../account/credentials.tsx';

const WAYS = {
  password: { title: 'Sign in', invitation: 'Use a password' },
  token: { title: 'Sign in with a token', invitation: 'Use a token' },
  register: { title: 'Ask for an account', invitation: 'Ask for an account' },
};
type Way = keyof typeof WAYS;

const FIELDS: Record<Way, ReactNode> = {
  password: (
    <>
      <Input name="username" label="Username or e-mail" autoComplete="username" required autoFocus />
      <Input name="password" label="Password" type="password" autoComplete="current-password" required />
    </>
  ),
  token: (
    <Input
      name="token"
      label="Token"
      type="password"
      autoComplete="off"
      hint="The first start of “gossamer serve” prints the admin’s token. Once you are in, you can set a password."
      required
      autoFocus
    />
  ),
  register: <NewAccountFields />,
};

export function SignInScreen({ allowsGuests, hasExpired }: { allowsGuests: boolean; hasExpired: boolean }): ReactNode {
  const [way, setWay] = useState<Way>('password');
  const [hasRegistered, setRegistered] = useState(false);
  useTitle(WAYS[way].title);
  const submit = async (values: FormData): Promise<void> => {
    const given = Object.fromEntries(values);
    if (way !== 'register') return signIn(given);
    await request('POST', '/registrations', { user: given });
    setRegistered(true);
    setWay('password');
  };
  return (
    <div className="masthead entrance">
      <Cobweb />
      <div className="pitch">
        <p>See every thread of your site.</p>
        <p>Gossamer crawls it, audits its technical SEO, and tells you what to fix first.</p>
      </div>
      <div className="card">
        <h1>{WAYS[way].title}</h1>
        {way === 'password' && (
          <div role="status">
            {hasRegistered && <Notice tone="good">You can sign in once an admin has approved your account.</Notice>}
            {hasExpired && <Notice tone="info">Your session has ended. Sign in to carry on where you were.</Notice>}
          </div>
        )}
        <Form key={way} submit={way === 'register' ? 'Register' : 'Sign in'} onSubmit={submit}>
          {FIELDS[way]}
        </Form>
        {allowsGuests && <ActionButton act={() => signIn({ guest: true })}>Try it as a guest</ActionButton>}
        <footer>
          {(Object.keys(WAYS) as Way[])
            .filter((other) => other !== way)
            .map((other) => (
              <Button key={other} kind="quiet" onClick={() => setWay(other)}>
                {WAYS[other].invitation}
              </Button>
            ))}
        </footer>
      </div>
    </div>
  );
}
