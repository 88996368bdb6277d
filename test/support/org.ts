import { ok } from './api-client.js';
import { Customer } from './customer.js';

/** A user who acts in an organisation: every call of `Customer` goes to the organisation's account. */
export class Member extends Customer {
  /** The hub's id of the user. */
  id;

  constructor(
    readonly org,
    user,
  ) {
    super(org.hub, { ...user.subject, orgId: org.id });
  }

  /** The same user on their own account. */
  get personal() {
    return new Customer(this.hub, { ...this.subject, orgId: 'personal' });
  }

  /** The same user in calls that name no account. */
  get unnamed() {
    return new Customer(this.hub, { userEmail: this.email });
  }

  /** Calls a route under `/api/orgs/:id`. */
  call(method, path = '', body?) {
    return clientOf(this).send(method, this.org.path + path, body);
  }

  invite(email, role?) {
    return ok(this.call('POST', '/invitations', { email, role }));
  }
}

class TestOrg {
  owner;
  /** Those that `newOrg` was asked for, in order. */
  members = [];

  constructor(
    readonly hub,
    readonly id,
    readonly slug,
  ) {}

  get path() {
    return `/api/orgs/${this.id}`;
  }

  /** The organisation's account, as a key that names no user. */
  get account() {
    return new Customer(this.hub, { orgId: this.id });
  }

  async add(role = 'member', user = this.hub.newUser()) {
    const { id } = await ok(this.hub.admin.post(`/api/admin/orgs/${this.id}/members`, { email: user.email, role }));
    return Object.assign(new Member(this, user), { id });
  }

  /** Each member's role, by email. */
  async roles() {
    const { data } = await ok(this.hub.admin.get(`/api/admin/orgs/${this.id}/members`));
    return Object.fromEntries(data.map(({ email, role }) => [email, role]));
  }
}

/** A product's backend that speaks for the user. */
export function clientOf(user) {
  return user.hub.backend.with({ 'x-user-email': user.email });
}

export function tryAccept(user, token) {
  return clientOf(user).post('/api/orgs/invitations/accept', { token });
}

/** `members` are the roles beside the owner's. Without a plan there is room for one. */
export async function newOrg(hub, { name = 'Acme', owner = hub.newUser(), plan, seats, credits, members = [] } = {}) {
  const { id, slug } = await ok(clientOf(owner).post('/api/orgs', { name }));
  const org = new TestOrg(hub, id, slug);
  org.owner = Object.assign(new Member(org, owner), { id: await hub.newUser({ userEmail: owner.email }).accountId() });
  if (plan) await org.account.give(plan, { seats });
  if (credits) await org.account.grant(credits);
  for (const role of members) org.members.push(await org.add(role));
  return org;
}
