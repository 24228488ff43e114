import { snakeName } from './column-names';

/** Words that only say whose property a column is, or how it is written, as in `user_is_active` or `active_yn`. */
const QUALIFIERS =
  /(^|_)(is|has|was|be|been|flag|ind|y_?n|yes_no|1_0|currently|current|still|api|key|apikey|token|credential|licen[sc]e|user|owner|account|customer|client|consumer|developer|member|partner|app|application|access|usage|auth|subscription|tenant|org|organization|team|record|row)(?=_|$)/g;

const OFF =
  /revo[kc]|disabl|suspen|deactiv|inactiv|invalid|delet|archiv|cancel|terminat|compromis|frozen|quarantin|blacklist|denylist|blocklist|tombston|deprovision|offboard|gesperrt|widerruf|deaktiv|d[eé]sactiv|bloqu|eliminad|(^|_)(is)?(block(ed)?|ban(ned)?|lock(ed|out)?|freeze|removed|purged|erased|discarded|destroyed|trashed|leaked|exposed|kill(ed)?|retired|deprecated|paused?|(switched|turned|shut)_off|denied|deny|rejected|superseded|replaced|stopped|dead|void(ed)?|withdrawn|lapsed|obsolete|unauthori[sz]ed|unapproved|del|not_(active|valid|enabled))(_|$)/;
/** Words that mean something else in a longer name, such as `off_peak` or `pending_invoices`. */
const OFF_ALONE =
  /^(off|(on_|\w+_)?hold|closed|ended|flagged|abuse|fraud|pending(_(approval|review|activation|verification))?)(_(at|on|date|by|reason))?$|^(rotated|consumed_at)$/;
const END =
  /(^|_)(ttl|until|till|(good|paid)_(through|thru)|deadline|sunset|eol|ablauf\w*|bis|(ends?|ended|stop)_(at|on|date|time|of_life)|(date|trial)_ends?|not_after|(valid|active|effective)_(to|for|days)|days_valid|max_age)(_|$)|(^|_)exp(_(at|date|time))?$|^(ends?|lifetime|lifespan|validity)$/;
const START =
  /(^|_)(nbf|not_before|(starts?|activates)_(at|on|date|time)|(valid|active|effective)_from)(_|$)/;
const ON =
  /^(service_)?(valid(ated)?|actived?|activated|enabled?|approved|granted|authori[sz]ed|verified|confirmed|usable|working|live|alive|ok|on|(in_)?use|in_service|can_(use|authenticate|login)|aktiv|actie?f|activ[oa]|attiv[oa]|ativ[oa]|habilitad[oa])$/;
const ON_ALONE = /^((is_)?current|(has_)?(api_)?access)$/;
const STATUS =
  /^(((active|enabled?|approval|review|billing|payment)_)?status|state|lifecycle|standing|statut|estado|stato)(_(id|code|name|text))?$|^approval$/;

const LIMIT =
  /ratelimit|(^|_)(limits?|quotas?|budgets?|credits?|balance|remaining|left|single_use|one_time|max|maximum|cap|burst|concurrency|throttl\w+|[rt]p[smhd]|qps|(per|requests|calls)_(sec(ond)?|min(ute)?|hour|day|week|month)|(hourly|daily|weekly|monthly)_(requests|calls)|ips?|cidrs?|subnets?|origins|referr?er|domains|hosts|roles|acls?|polic(y|ies)|models|endpoints|routes|paths|methods|resources|read_?only|rights|privileges?|perms|grants|capabilities|entitlements|access_(level|type))(_|$)|^(rate|access)$/;
const GRANTS = /^(roles|acls?|rights|privileges|perms|grants|capabilities|entitlements)$/;
const RIGHT = /^(can|may)_(read|write|edit|create|update)|^(read|write)(_access)?$/;
const WINDOW =
  /(^|_)((time_?)?(window|frame|span)|interval|period|per|duration|frequency|unit)(_|$)|^((rate|limit|ratelimit)_)*(resets?|ms|sec(ond)?s|minutes|hours|days)$/;

/** A column that records what happened, or is about something other than the key, limits nothing. */
const UNRELATED =
  /(^|_)(last|first|created|creation|signup|used|usage|count|avg|average|spent|hits|attempts|seen|resets?|notif\w+|watch_only|price|credit_card|payment_methods?|privacy|referral)(_|$)|_(url|version|number)$/;
/** Such as `usage_limit` or `max_count`, which are limits all the same. */
const SURE_LIMIT =
  /^max_|_(limit|cap|quota|max|remaining|left)s?$|limit_count$|usage_(limit|cap|quota)_(?!reset|used)/;
const OTHER_PERIOD = /(^|_)(billing|rotation|trial|grace|retention|business|price|avg|average|last)(_|$)/;

const HASH_SECRET = /(^|_)(salt|pepper|hmac)(_|$)/;
const HASH_KIND = /^(hash(ing)?_)?(alg|algo|algorithm)$|^hash(ing)?_(type|method|scheme|version)$/;

/** PostgreSQL and Oracle fold `dailyLimit` to one case, which leaves no sign of where its words end. */
const JOINED_WORDS =
  /^(is|has|user|account|max(?!imum))(?=[a-z]{4})|(?<=[a-z]{2})(?=(limit|quota|status|date|address)$|(?<=ed)(at|on)$)/g;

type Hint =
  | 'off'
  | 'start'
  | 'on'
  | 'status'
  | 'limit'
  | 'grants'
  | 'right'
  | 'window'
  | 'unrelated'
  | 'hashSecret'
  | 'hashKind';

/** What the name of an unknown column suggests that it holds. */
export function hintsIn(header: string): Record<Hint, boolean> {
  const written = snakeName(header);
  const name = written.includes('_') ? written : snakeName(written.replace(JOINED_WORDS, '$1_'));
  const subject = name.replace(QUALIFIERS, '').replace(/^_/, '');
  const unrelated = UNRELATED.test(name) && !SURE_LIMIT.test(name);
  return {
    off: OFF_ALONE.test(subject) || ((OFF.test(name) || END.test(name)) && !UNRELATED.test(subject)),
    start: START.test(name) && !unrelated,
    on: ON.test(subject) || ON_ALONE.test(name),
    status: STATUS.test(subject),
    limit: LIMIT.test(name) && !unrelated,
    grants: GRANTS.test(subject),
    right: RIGHT.test(name),
    window: WINDOW.test(name) && !OTHER_PERIOD.test(name),
    unrelated,
    hashSecret: HASH_SECRET.test(name),
    hashKind: HASH_KIND.test(name),
  };
}
