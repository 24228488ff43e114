import type { Caller, UserActor } from './actor';

/** Who may run an operation. `grant` returns how far the caller may reach, or null to refuse. */
export interface AccessRule<Grant> {
  refusal: string;
  grant(caller: Caller): Grant | null;
}

export interface AdminGrant {
  as: 'admin';
  /** Null for an operator, who reaches every tenant. */
  tenantId: string | null;
}

const OPERATOR: AdminGrant = { as: 'admin', tenantId: null };

export const admins: AccessRule<AdminGrant> = {
  refusal: 'This needs an admin, or a key with the "admin" scope.',
  grant({ actor }) {
    switch (actor.type) {
      case 'user':
        if (actor.role === 'customer') return null;
        return actor.role === 'operator' ? OPERATOR : { as: 'admin', tenantId: actor.tenantId };
      case 'key':
        return actor.key.scopes.includes('admin') ? { as: 'admin', tenantId: actor.key.tenantId } : null;
      case 'master_key':
      case 'cli':
      case 'system':
        return OPERATOR;
      case 'anonymous':
        return null;
    }
  },
};

export const operators: AccessRule<AdminGrant> = {
  refusal: 'This needs an operator, or an instance-wide key with the "admin" scope.',
  grant: (caller) => (admins.grant(caller)?.tenantId === null ? OPERATOR : null),
};

export const signedIn: AccessRule<UserActor> = {
  refusal: 'This needs a signed-in user.',
  grant: ({ actor }) => (actor.type === 'user' ? actor : null),
};

/** Someone with a shell on the machine, or Keyward itself. */
export const local: AccessRule<true> = {
  refusal: 'This can only be done from the command line.',
  grant: ({ actor }) => actor.type === 'cli' || actor.type === 'system' || null,
};

/** For operations whose input is itself the credential: a password or a one-time link. */
export const anyone: AccessRule<true> = { refusal: '', grant: () => true };

export function isOperator(grant: { as: string; tenantId: string | null }): boolean {
  return grant.as === 'admin' && grant.tenantId === null;
}

/** A filter that keeps other tenants' rows out of a query, so that they cannot even be loaded. */
export function withinReach(grant: { tenantId: string | null }): { tenantId?: string } {
  return grant.tenantId === null ? {} : { tenantId: grant.tenantId };
}
