import { isObject } from '@/core/base/input/is-object';
import { scope } from '@/core/checking/verification/scopes';
import { badDocument, shortened } from './document';

const MAX_ALTERNATIVES = 100;
const MAX_SCOPES = 100;

/** What `security` means for a route. With neither `public` nor `scopes`, the default rule applies. */
export interface Access {
  public?: true;
  scopes?: string[];
  /** It is public, although the document also lets callers send credentials. */
  keyOptional?: boolean;
  /** The document also accepts other scopes in place of these, which a route cannot express. */
  narrowed?: boolean;
}

/**
 * `security` lists alternatives, each of which names schemes and their scopes. A route has only one list of scopes,
 * so it takes one of the alternatives, and never admits a key that the document would refuse.
 */
export function readSecurity(security: unknown, place: string): Access | undefined {
  if (security === undefined || security === null) return undefined;
  if (!Array.isArray(security) || !security.every(isObject) || security.length > MAX_ALTERNATIVES)
    throw badDocument(
      `The security of ${place} must be a list of up to ${MAX_ALTERNATIVES} objects, such as [{"apiKey": []}], or [] for a public route.`,
    );
  const named = security.filter((schemes) => Object.keys(schemes).length > 0);
  if (security.length === 0 || named.length < security.length)
    return { public: true, keyOptional: named.length > 0 };

  const alternatives = named.map((schemes) => scopesOf(Object.values(schemes), place));
  const scoped = alternatives.filter((scopes) => scopes.length > 0);
  if (scoped.length === 0) return {};
  const usable = scoped.filter((scopes) => scopes.every(isValidScope));
  // An alternative that asks for all of another one and more adds nothing to it.
  const chosen = usable.find(
    (scopes) => !usable.some((other) => other.length < scopes.length && hasAll(scopes, other)),
  );
  if (!chosen) {
    const invalid = shortened(scoped.flat().find((name) => !isValidScope(name)) ?? '', 100);
    throw badDocument(
      `The security of ${place} names the scope "${invalid}", which no key can have. ${scope.safeParse(' ').error?.issues[0]?.message ?? ''} It has at most 100 characters.`,
    );
  }
  return { scopes: chosen, narrowed: !alternatives.every((scopes) => hasAll(scopes, chosen)) };
}

/** The schemes of one alternative are all required, and so are all of their scopes. */
function scopesOf(lists: unknown[], place: string): string[] {
  const names = [...new Set(lists.flatMap((list) => list ?? []))];
  if (names.length > MAX_SCOPES || !names.every((name) => typeof name === 'string'))
    throw badDocument(`The security of ${place} must give its schemes lists of up to ${MAX_SCOPES} scopes.`);
  return names;
}

function isValidScope(name: string): boolean {
  return name.length <= 100 && scope.safeParse(name).data === name;
}

function hasAll(scopes: string[], wanted: string[]): boolean {
  return wanted.every((name) => scopes.includes(name));
}
