import { isSet } from '../rows/is-set';
import { plainName, snakeName } from './column-names';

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

/** Words that only say whose property a column is, as in `user_is_active`. */
const QUALIFIERS =
  /(^|_)(is|has|was|be|been|flag|currently|current|still|api|key|apikey|token|user|owner|account|customer|client|app|access|auth|subscription|tenant|org|organization|team|record|row)(?=_|$)/g;

const OFF_NAME =
  /revo[kc]|disabl|suspen|deactiv|inactiv|invalid|delet|archiv|cancel|terminat|compromis|frozen|quarantin|blacklist|denylist|blocklist|gesperrt|deaktiv|d[eé]sactiv|bloqu|(^|_)(is)?(block(ed)?|ban(ned)?|lock(ed|out)?|freeze|removed|discarded|destroyed|trashed|leaked|exposed|kill(ed)?|retired|deprecated|pause[d]?|hold|off|closed|denied|deny|rejected|superseded|replaced|stopped|dead|void(ed)?|withdrawn|lapsed|obsolete|unauthori[sz]ed|unapproved|pending|del|not_(active|valid|enabled))(_|$)/;
const TIME_LIMIT_NAME =
  /(^|_)(ttl|exp|nbf|until|till|deadline|sunset|(ends?|ended|starts?)_(at|on|date|time)|not_(after|before)|(valid|active|effective)_(from|to|for|days)|max_age)(_|$)|^(ends?|lifetime|validity)$/;
const ON_NAME =
  /^(is)?(valid(ated)?|active|activated|enabled?|approved|authori[sz]ed|verified|confirmed|usable|live|alive|ok|on|in_use|can_(use|authenticate|login)|aktiv|actif|activ[oa]|attiv[oa]|ativ[oa])$/;
const STATUS_NAME = /^(status|state|lifecycle|standing|statut|estado|stato)(_(id|code))?$/;

const FALSE = /^(false|f|no|n|off|0(\.0+)?|never|none|nein|non|falsch|faux|falso)$/i;
const NO_TIME = /^(-1|infinity|0000-00-00.*|0001-01-01.*)$/i;
const ON_VALUE = /^(active|activated|enabled|valid|live|approved|ok|on|true|t|yes|1(\.0+)?)$/i;
const OFF_VALUE =
  /^(revoked|disabled|inactive|deactivated|deleted|blocked|suspended|banned|locked|frozen|expired|archived|cancell?ed|terminated|compromised|paused|invalid)$/i;

const LIMIT_NAME =
  /ratelimit|(^|_)(limits?|quotas?|budgets?|credits?|balance|remaining|left|single_use|one_time|max|maximum|cap|burst|throttl\w+|[rt]p[smhd]|qps|per_(second|minute|hour|day|week|month)|ips?|cidrs?|subnets?|origins|domains|hosts|roles|acls?|polic(y|ies)|models|endpoints|routes|paths|methods|resources|read_?only|rights|privileges|perms|grants|capabilities|entitlements|access_(level|type))(_|$)|^(rate|access)$/;
/** A column that records what happened limits nothing. */
const HISTORY_NAME =
  /(^|_)(last|first|created|creation|signup|used|usage|count|resets?|notif\w+|watch_only)(_|$)/;
/** Such as `usage_limit` or `max_count`, which are not history. */
const SURE_LIMIT_NAME = /^max_|_(limit|cap|quota|max|remaining|left)s?$/;
const WINDOW_NAME = /(^|_)(window|interval|period|per|duration|timeframe|unit)(_|$)/;
const FLAGS_NAME = /^(flags|states|statuses|tags|labels)$/;
const NO_LIMIT = /^(-1|unlimited|none|no|infinity|\*)$/i;

const HASH_SECRET_NAME = /(^|_)(salt|pepper|hmac)(_|$)/;
const HASH_KIND_NAME = /^(hash(ing)?_)?(alg|algo|algorithm)$|^hash(ing)?_(type|method|scheme|version)$/;
const KNOWN_HASH = /^(1|v1|sha-?_?(256|512)|bcrypt|pbkdf2.*)$/i;

/**
 * What a value in an unknown column may mean: that the key is off, that it has another limit, that its rate limit is
 * not for a minute, or that its hash is keyed.
 */
export type Suspicion = 'off' | 'limit' | 'window' | 'hash';

/** Returns the test of this column's values. A harmless value, such as `false` under `frozen`, raises no suspicion. */
export function suspicionsOf(header: string): (value: unknown) => Suspicion | undefined {
  const suspect = testOfValues(header);
  const holdsFlags = FLAGS_NAME.test(snakeName(header));
  return (value) => {
    const found = suspect(value);
    if (found || typeof value !== 'object' || value === null) return found;
    if (Array.isArray(value))
      return holdsFlags && value.some((it) => OFF_VALUE.test(String(it))) ? 'off' : undefined;
    // Such as {"settings": {"enabled": false}}.
    return Object.entries(value)
      .map(([name, inner]) => (inner === null || inner === '' ? undefined : testOfValues(name)(inner)))
      .find(Boolean);
  };
}

function testOfValues(header: string): (value: unknown) => Suspicion | undefined {
  const name = snakeName(header);
  const subject = name.replace(QUALIFIERS, '').replace(/^_/, '');
  const isHistory = HISTORY_NAME.test(name) && !SURE_LIMIT_NAME.test(name);
  const isWindow = WINDOW_NAME.test(name) && !isHistory;
  const meansOff = (OFF_NAME.test(name) || TIME_LIMIT_NAME.test(name)) && !isHistory;
  const [meansOn, isStatus] = [ON_NAME.test(subject), STATUS_NAME.test(subject)];
  const isLimit = LIMIT_NAME.test(name) && !isHistory;
  const [isHashSecret, isHashKind] = [HASH_SECRET_NAME.test(name), HASH_KIND_NAME.test(name)];

  return (value) => {
    const text = typeof value === 'string' ? value : typeof value === 'object' ? '' : JSON.stringify(value);
    const isTrue = isSet(value) && !FALSE.test(text);
    if (meansOff && isTrue && !NO_TIME.test(text)) return 'off';
    if ((meansOn && !isTrue) || (isStatus && !ON_VALUE.test(text))) return 'off';
    if (!isHistory && OFF_VALUE.test(text)) return 'off';
    if ((isHashSecret && isTrue) || (isHashKind && !KNOWN_HASH.test(text))) return 'hash';
    const isFlagOff = text === '0' && /only|single|one_time/.test(name);
    if (isLimit && isSet(value) && !NO_LIMIT.test(text) && !isFlagOff) return 'limit';
    return isWindow ? 'window' : undefined;
  };
}
