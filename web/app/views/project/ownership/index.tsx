import type { ReactNode } from 'react';
import { useRecords } from '../../../api/cache.ts';
import { request } from '../../../api/client.ts';
import type { Project, ProjectReply } from '../../../api/types.ts';
import { Card } from '../../../ui/card.tsx';
import { Snippet } from '../../../ui/copy.tsx';
import { Form } from '../../../ui/form.tsx';
import { Loaded, Notice } from '../../../ui/states.tsx';
import { announce } from '../../../ui/toasts.tsx';

interface Verification {
  readonly is_verified_by: Project['is_verified_by'];
  readonly dns: { readonly name: string; readonly value: string };
  readonly file: { readonly url: string; readonly content: string };
  readonly meta: { readonly url: string; readonly tag: string };
}

const UNLOCKED = 'crawl faster than 10 requests a second, and set robots.txt aside';

function Standing({ is_verified_by: way }: Verification): ReactNode {
  if (way === null)
    return <Notice tone="info">Prove that the site is yours, in any one of these ways, to {UNLOCKED}.</Notice>;
  return (
    <Notice tone="good">
      {way === 'admin' ? 'As an admin you need no proof.' : 'This site is verified.'} You may {UNLOCKED}.
    </Notice>
  );
}

function Proofs({ path, verification }: { path: string; verification: Verification }): ReactNode {
  const { dns, file, meta } = verification;
  const proofs = [
    { method: 'meta', name: 'meta tag', where: `Put this in the head of ${meta.url}`, text: meta.tag },
    { method: 'file', name: 'file', where: `Serve this text at ${file.url}`, text: file.content },
    { method: 'dns', name: 'DNS record', where: `Add this TXT record to ${dns.name}`, text: dns.value },
  ];
  const check = async (method: string): Promise<void> => {
    await request('POST', path, { method });
    announce('The site is verified.');
  };
  return (
    <div className="thirds proofs">
      {proofs.map(({ method, name, where, text }) => (
        <Card key={method} title={`A ${name}`} hint={where}>
          <Form submit={`Check the ${name}`} kind="plain" onSubmit={() => check(method)}>
            <Snippet label={`the ${name}`} text={text} />
          </Form>
        </Card>
      ))}
    </div>
  );
}

export function Ownership({ project }: ProjectReply): ReactNode {
  const path = `/projects/${project.id}/verification`;
  return (
    <Loaded query={useRecords<{ verification: Verification }>(path)}>
      {({ verification }) => (
        <>
          <Standing {...verification} />
          <Proofs path={path} verification={verification} />
        </>
      )}
    </Loaded>
  );
}
