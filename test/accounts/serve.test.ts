import { expect, it } from 'vitest';
import { clientOf, PASSWORD } from '../support/api.ts';
import { temporaryFolder } from '../support/basics.ts';
import { runCommand } from '../support/command.ts';
import { serve } from '../support/serve.ts';

it('says where to sign in, takes its flags, keeps sessions over a restart, and logs no secret', async () => {
  using folder = temporaryFolder();
  await using first = await serve(folder, {}, ['--allow-guests', '--trust-proxy', '10.0.0.0/8, 127.0.0.1']);
  expect(first.said.stdout).toContain(`The dashboard is at ${first.url}/app/\nSign in there with the admin's token`);
  const admin = await first.api.signIn({ token: /gsm_\S+/.exec(first.said.stdout)[0] });
  await admin.send('PUT', '/account/password', { password: PASSWORD });
  const guest = await first.api.with({ 'x-forwarded-proto': 'https' }).signIn({ guest: true });
  expect(guest.setCookie).toContain('Secure');
  const { stdout, stderr } = await first.stop('SIGINT');
  expect(stdout + stderr).not.toMatch(/gss_|sesame/);

  await using second = await serve(folder, {}, ['--local']);
  const statusWith = async (headers) =>
    (await clientOf(second.url).send('GET', '/projects', undefined, headers)).status;
  expect(second.said.stdout).toContain('Nobody on this machine need sign in');
  expect([
    await statusWith({}),
    await statusWith({ cookie: admin.cookie }),
    await statusWith({ cookie: guest.cookie }),
  ]).toEqual([200, 200, 401]);
});

it.each([
  [['--trust-proxy', 'proxy.example.com'], '--trust-proxy takes addresses or networks'],
  [['--local', '--trust-proxy', '127.0.0.1'], 'cannot be used with'],
])('refuses %j', async (flags, message) => {
  using folder = temporaryFolder();
  expect(await runCommand(folder, 'serve', '--port', '0', ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
});
