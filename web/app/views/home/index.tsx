import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { counted } from '../../../../shared/text/strings.ts';
import { may, mayCrawl, useViewer } from '../../api/session.ts';
import { Cobweb } from '../../shell/cobweb.tsx';
import { useTitle } from '../../shell/screen.tsx';
import { Notice } from '../../ui/states.tsx';
import { ProjectList } from './project-list.tsx';
import { StartForm } from './start-form.tsx';

export function HomeScreen(): ReactNode {
  const viewer = useViewer();
  const { user, local, crawls_remaining } = viewer;
  useTitle('Projects');
  const setPassword = (
    <Link href="/account" className="button">
      Set a password
    </Link>
  );
  return (
    <>
      <div className="masthead hero">
        <Cobweb />
        <h1>Audit a site</h1>
        <p className="detail">
          {mayCrawl(viewer)
            ? 'Paste its address. Gossamer follows every link, and shows you what to fix first.'
            : 'The token that you signed in with cannot start crawls.'}
          {crawls_remaining !== null && ` As a guest you have ${counted(crawls_remaining, 'crawl')} left today.`}
        </p>
        {mayCrawl(viewer) && <StartForm />}
      </div>
      <div className="content">
        {!user.has_password && !local && may(viewer, 'account:write') && (
          <Notice tone="info" action={setPassword}>
            Your account has no password yet, so only a token can sign you in.
          </Notice>
        )}
        <ProjectList />
      </div>
    </>
  );
}
