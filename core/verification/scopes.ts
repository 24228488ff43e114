import { z } from 'zod';
import type { UserRole } from '../access/actor';
import { listOf } from '../input/fields';
import { containsKey } from '../keys/key-format';

/** Scopes over Keyward itself. No wildcard includes them. */
const RESERVED_SCOPES = ['admin', 'verify', 'self'];

const SCOPE_SYNTAX = /^(\*|[A-Za-z0-9_][\w.:/-]*?([.:]\*)?)$/;

export const scope = z
  .string()
  .trim()
  .max(100)
  .regex(
    SCOPE_SYNTAX,
    'A scope has letters, digits and _ . : / -, and may end in ".*" or ":*", such as "users:read".',
  )
  .refine((value) => !containsKey(value), 'This is an API key, not a scope.');

export const scopeList = listOf(scope, 1);

export function isAdminScope(name: string): boolean {
  return name === 'admin' || name === 'verify';
}

/** Whether holding `held` allows `needed`. If `needed` is a wildcard, it must allow all that it stands for. */
function covers(held: string, needed: string): boolean {
  if (held === needed || held === 'admin') return true;
  if (RESERVED_SCOPES.includes(needed)) return false;
  if (held.endsWith('*')) return needed.startsWith(held.slice(0, -1));
  return (held === 'read' || held === 'write') && needed.endsWith(`:${held}`);
}

export function allowsScope(held: readonly string[], needed: string): boolean {
  return held.some((name) => covers(name, needed));
}

/** What a request needs: `users:read` for GET on the resource `users`, and plain `read` with no resource. */
export function scopeForRequest(method: string, resource: string | null): string {
  const action = /^(GET|HEAD|OPTIONS)$/i.test(method) ? 'read' : 'write';
  return resource === null ? action : `${resource}:${action}`;
}

/** `admin` and `verify` take effect only on service keys and on the keys of users who are admins now. */
export function scopesInForce(
  scopes: string[],
  owner: { groupId: string | null; userRole: UserRole | null },
): string[] {
  const mayAdminister = owner.groupId === null && owner.userRole !== 'customer';
  return mayAdminister ? scopes : scopes.filter((name) => !isAdminScope(name));
}
