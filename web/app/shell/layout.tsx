import { LogOut, UserRound } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { API } from '../api/client.ts';
import { signOut, type Viewer } from '../api/session.ts';
import { ActionButton } from '../ui/button.tsx';
import { Menu } from '../ui/menu.tsx';
import { Toasts } from '../ui/toasts.tsx';
import { ACCOUNT_VIEWS } from '../views/account/index.tsx';
import { placeOf, useParameters } from './address.ts';
import { ConnectionNotice } from './connection.tsx';
import { Guard } from './guard.tsx';
import { ThemeSwitch } from './theme.tsx';

/** The build gives assets their names, and writes those into the page's head. */
function assetOf(relation: string): string | undefined {
  return document.querySelector<HTMLLinkElement>(`link[rel=${relation}]`)?.href;
}

function AccountMenu({ viewer }: { viewer: Viewer }): ReactNode {
  return (
    <Menu icon={UserRound} label={viewer.user.username} kind="quiet">
      {ACCOUNT_VIEWS.filter(({ isFor }) => isFor?.(viewer)).map(({ path, label }) => (
        <Link key={path} href={`/account${path}`}>
          {label}
        </Link>
      ))}
      {viewer.has_cookie && (
        <ActionButton kind="quiet" icon={LogOut} act={signOut}>
          Sign out
        </ActionButton>
      )}
    </Menu>
  );
}

/** What is around every screen. A new screen takes the focus, as a new page would. */
export function Layout({ viewer, children }: { viewer?: Viewer; children: ReactNode }): ReactNode {
  const main = useRef<HTMLElement>(null);
  const place = placeOf(useLocation()[0], useParameters());
  const lastPlace = useRef(place);
  useEffect(() => {
    if (lastPlace.current !== place) main.current?.focus({ preventScroll: true });
    lastPlace.current = place;
  }, [place]);
  return (
    <>
      <header className="top-bar">
        <a className="skip button" href="#main">
          Skip to the content
        </a>
        <Link href="/" className="brand">
          <img src={assetOf('icon')} alt="" width="28" height="28" />
          Gossamer
        </Link>
        {viewer && (
          <Link href="/" className="button wide" data-kind="quiet">
            Projects
          </Link>
        )}
        <div className="actions">
          <ThemeSwitch />
          {viewer && <AccountMenu viewer={viewer} />}
        </div>
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        <Guard place={place}>{children}</Guard>
        <ConnectionNotice />
        <Toasts />
      </main>
      <footer className="colophon">
        <a href={`${API}/openapi.json`}>API description</a>
        <a href={assetOf('license')}>Licences</a>
      </footer>
    </>
  );
}
