import type { ReactNode } from 'react';
import { hasTier, may, TIER_NAMES, useViewer } from '../../api/session.ts';
import { TabbedScreen, type View } from '../../shell/screen.tsx';

import { Badge } from '../../ui/badges.tsx';
import { Password } from './password.tsx';
import { Tokens } from './tokens.tsx';
import { Users } from './users.tsx';

/** The views of an account. The menu at the top lists them too. */
export const ACCOUNT_VIEWS: readonly View<object>[] = [
  { path: '', label: 'Password', Component: Password, isFor: (viewer) => may(viewer, 'account:write') },
  { path: '/tokens', label: 'Tokens', Component: Tokens, isFor: (viewer) => may(viewer, 'account:read') },
  {
    path: '/users',
    label: 'Users',
    Component: Users,
    isFor: (viewer) => hasTier(viewer, 'admin') && may(viewer, 'account:read'),
  },
];

export function AccountScreen(): ReactNode {
  const { username, email, tier } = useViewer().user;
  const detail = (
    <>
      <Badge tone="info">{TIER_NAMES[tier]} tier</Badge>
      <span className="clipped">{email ?? username}</span>
    </>
  );
  return <TabbedScreen title="Account" detail={detail} base="/account" views={ACCOUNT_VIEWS} subject={{}} />;
}
