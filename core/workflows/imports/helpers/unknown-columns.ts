import { isObject } from '@/core/base/input/is-object';
import { parseObject } from '../files/json-object';
import { isSet } from '../rows/is-set';
import { plainName, snakeName } from './column-names';
import { hintsIn } from './name-hints';

/** Ignoring a column with such a name could import a key with more access than it had, whatever its value. */
const ALWAYS_UNCLEAR = /expir|revo[kc]|disabl|scope|permission|allow|whitelist|restrict|^valid(to|thr|till)/;
const HARMLESS = /^effectivescopes$|(ed|ation)by/;

export function isAlwaysUnclear(header: string): boolean {
  const name = plainName(header);
  return ALWAYS_UNCLEAR.test(name) && !HARMLESS.test(name);
}

/** Such a column may name a customer, or what Keyward calls a tenant. */
export function isOrganization(header: string): boolean {
  return /^(org|organi[sz]ation|workspace|company|realm|account|project|tenant)(id|uuid|name|slug)?$/.test(
    plainName(header),
  );
}

const FALSE = /^(false|f|no|n|off|0(\.0+)?|never|none|nein|non|falsch|faux|falso)$/i;
const NO_TIME = /^(-1|infinity|0000-00-00.*|0001-01-01.*)$/i;
const ON_VALUE =
  /^(active|activated|enabled|valid|live|approved|verified|confirmed|paid|trial(ing)?|current|good|normal|ok|on|true|t|yes|y|1(\.0+)?)$/i;
const OFF_VALUE =
  /^(revoked|disabled|inactive|deactivated|deleted|blocked|suspended|banned|locked|frozen|expired|archived|cancell?ed|terminated|compromised|paused|invalid)$/i;
const READ_ONLY = /^read[ _-]?only$/i;
const NO_LIMIT = /^(-1|unlimited|none|no|infinity|\*)$/i;
const KNOWN_HASH = /^(1|v1|sha-?_?(256|512)|bcrypt|pbkdf2.*)$/i;
const FLAGS_NAME = /^(flags|states|statuses|tags|labels)$/;
const MAX_DEPTH = 3;

/**
 * What a value in an unknown column may mean: that the key is off, that it starts to work at some time, that it has
 * another limit, that it was granted nothing, that its rate limit is not for a minute, or that its hash is keyed.
 */
export type Suspicion = 'off' | 'start' | 'limit' | 'nothing' | 'window' | 'hash';

/** Returns the test of this column's values. A harmless value, such as `false` under `frozen`, raises no suspicion. */
export function suspicionsOf(header: string, depth = 0): (value: unknown) => Suspicion | undefined {
  const suspect = testOfValues(header);
  const holdsFlags = FLAGS_NAME.test(snakeName(header));
  return (given) => {
    const found = suspect(given);
    if (found) return found;
    const value = typeof given === 'string' && given.startsWith('{') ? (parseObject(given) ?? given) : given;
    if (holdsFlags && (Array.isArray(value) || typeof value === 'string')) {
      const flags = String(value).split(/[\s,;|"'[\]{}]+/);
      return flags.some((flag) => OFF_VALUE.test(flag)) ? 'off' : undefined;
    }
    return isObject(value) && depth < MAX_DEPTH ? suspicionWithin(value, depth + 1) : undefined;
  };
}

/** For an object such as {"settings": {"enabled": false}}. */
function suspicionWithin(object: object, depth: number): Suspicion | undefined {
  const found = Object.entries(object).map(([name, value]) => {
    if (value === null || value === '') return undefined;
    const suspicion = suspicionsOf(name, depth)(value);
    return suspicion ?? (isAlwaysUnclear(name) && isSet(value) ? 'limit' : undefined);
  });
  return found.includes('off') ? 'off' : found.includes('limit') ? 'limit' : found.find(Boolean);
}

function testOfValues(header: string): (value: unknown) => Suspicion | undefined {
  const hints = hintsIn(header);
  const isState = /state$/i.test(header);

  return (value) => {
    const text = typeof value === 'string' ? value : typeof value === 'object' ? '' : JSON.stringify(value);
    const isTrue = isSet(value) && !FALSE.test(text);
    // A customer's state may be "CA".
    const isOddStatus = hints.status && !ON_VALUE.test(text) && !(isState && /^[A-Z]{2}$/.test(text));
    if (hints.off && isTrue && !NO_TIME.test(text)) return 'off';
    if ((hints.on && !isTrue) || isOddStatus || (!hints.unrelated && OFF_VALUE.test(text))) return 'off';
    if (hints.start && isTrue) return 'start';
    if ((hints.hashSecret && isTrue) || (hints.hashKind && !KNOWN_HASH.test(text))) return 'hash';
    const isFlagOff = text === '0' && /only|single|one_?time/i.test(header);
    if (hints.limit && isSet(value) && !NO_LIMIT.test(text) && !isFlagOff) return 'limit';
    if ((hints.right && !isTrue) || READ_ONLY.test(text)) return 'limit';
    if (hints.grants && !isSet(value)) return 'nothing';
    return hints.window ? 'window' : undefined;
  };
}
