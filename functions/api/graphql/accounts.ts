import { notFound, requireScope } from '../../../shared/accounts/access.ts';
import { endSession } from '../../../shared/accounts/sessions.ts';
import { signInWithKey } from '../../../shared/accounts/sign-in.ts';
import { findUser } from '../../../shared/accounts/users.ts';
import { MAX_SPEED } from '../../../shared/crawl/config.ts';
import { Refusal } from '../../../shared/errors.ts';
import { GUEST_SPEED } from '../../../shared/plan/speed.ts';
import type { Call, Part } from './call.ts';
import { column, connectionField, nodeDefs, RAW_ID } from './columns.ts';
import { type ConnectionArgs, listed } from './connection.ts';
import { numberOf, type ObjectId } from './scalars.ts';
import { identified, type View } from './views.ts';

/** Each user has one account, with the user's own number. */
export function requireOwn({ caller }: Call, type: 'Account' | 'User', id: ObjectId): void {
  if (numberOf(type, id) !== caller.userId) throw notFound(type.toLowerCase(), id.key);
}

/** The caller, as a user or as an account. */
export async function selfView(call: Call, type: 'Account' | 'User', id?: ObjectId): Promise<View> {
  if (id !== undefined) requireOwn(call, type, id);
  const { userId, tier } = call.caller;
  const user = await call.once('user', () => findUser(call.ports.table, userId));
  if (user === undefined) throw notFound('user', userId);
  return {
    ...identified(type, user),
    name: user.username,
    username: user.username,
    email: user.email,
    maxCrawlRate: tier === 'admin' ? MAX_SPEED : GUEST_SPEED,
    subscription: { plan: { code: tier, name: tier.replace(/^./, (letter) => letter.toUpperCase()) } },
  };
}

const COLUMNS = [
  RAW_ID,
  column('name', 'String!', "Its user's name."),
  column('maxCrawlRate', 'Float!', 'The most URLs a second on a site that is not verified as its own.'),
];

export const ACCOUNTS: Part = {
  typeDefs: `
    type User implements Node {
      id: ObjectID! rawID: Int! username: String! "Needs the scope account:read." email: String
      ${connectionField('accounts', 'Account', 'The one account that each user has.')}
    }
    ${nodeDefs('Account', 'All that one user has.', COLUMNS, 'subscription: AccountSubscription!')}
    type AccountSubscription { plan: Plan! }
    "The user's tier." type Plan { code: String! name: String! }
    type Session { "To send as x-auth-token. That of a cookie is never shown." token: String expiresAt: DateTime }
    input CreateSessionUsingUserKeyInputType { "An access token's id." userKeyId: ObjectID! "That token." secret: String! }
    extend type Query { "The caller." me: User! getAccount(id: ObjectID!): Account }
    extend type Mutation {
      "Logs in. The session has the token's scopes, and ends with it."
      createSessionUsingUserKey(input: CreateSessionUsingUserKeyInputType!): Session!
      "Ends the session that the request came with." deleteSession: Session!
    }`,
  resolvers: {
    User: {
      accounts: async (_, args: ConnectionArgs, { call }) => listed([await selfView(call, 'Account')], COLUMNS, args),
      email({ email }: View, _, { call }): unknown {
        requireScope(call.caller, 'account:read');
        return email;
      },
    },
    Query: {
      me: (_, __, { call }) => selfView(call, 'User'),
      getAccount: (_, { id }: { id: ObjectId }, { call }) => selfView(call, 'Account', id),
    },
    Mutation: {
      async createSessionUsingUserKey(
        _,
        { input }: { input: { userKeyId: ObjectId; secret: string } },
        { call },
      ): Promise<object> {
        const id = numberOf('UserKey', input.userKeyId);
        const { secret, endsAt, caller } = await signInWithKey(call.ports.table, call.visit.visitor, id, input.secret);
        return { token: secret, expiresAt: Math.min(endsAt, caller.expiresAt ?? endsAt) };
      },
      async deleteSession(_, __, { call: { caller, visit, ports } }): Promise<object> {
        if (caller.sessionId === undefined) throw new Refusal('conflict', 'The request came with no session.');
        const token = visit.sessionToken;
        await (token === undefined ? visit.leave() : endSession(ports.table, token));
        return { token, expiresAt: Date.now() };
      },
    },
  },
};
