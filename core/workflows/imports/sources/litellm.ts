import { MINUTE } from '@/core/base/clock';
import { isSet } from '../rows/is-set';
import type { ForeignRow } from './foreign-row';
import { fitLimits } from './limits';
import type { Source } from './source';

const DASHBOARD_TEAM = 'litellm-dashboard';
const EVERY_MODEL = ['*', 'all-proxy-models'];

/** LiteLLM keeps some of a key's limits, and the credentials of its logging callbacks, in its metadata. */
const LIMIT_IN_METADATA = /limit|budget|guardrail|enforced|allowed|polic/;
const CREDENTIALS_IN_METADATA = /^(logging|callback_settings)$/;

const inherited = (holder: string): string =>
  `The models, budget and limits of the key’s ${holder} are not in the file, and no longer apply to it.`;

/** LiteLLM's `LiteLLM_VerificationToken` table, or the full objects from `GET /key/list`. */
export const litellm: Source = {
  recognizes: (row) =>
    row.has('token', 'models', 'spend') ||
    (row.has('key_alias') && /^[\da-f]{64}$/.test(String(row.raw('token')))),
  keySources: ['bearer', 'header:x-api-key', 'header:api-key'],
  caveat: 'LiteLLM can also limit a key through its user, whose budget and models are not in this file.',
  copied: {
    token: 'hash',
    key_alias: 'name',
    key_name: 'prefix',
    user_id: 'external_id',
    last_active: 'last_used_at',
  },
  converted: { rpm_limit: 'rate_limit_max', metadata: 'metadata' },
  ignored:
    'spend model_spend models max_budget budget_duration budget_reset_at budget_fallbacks soft_budget_cooldown aliases config router_settings key_type settings_updated_at created_by updated_by rotation_count auto_rotate rotation_interval last_rotation_at key_rotation_at',
  lost: {
    tpm_limit: 'The limit on tokens per minute no longer applies.',
    max_parallel_requests: 'The limit on parallel requests no longer applies.',
    model_max_budget: 'The budgets for single models no longer apply.',
    budget_limits: 'These further budgets, which are in dollars, no longer apply.',
    allowed_routes: 'The key was limited to some routes. It can call any route that its scopes allow.',
    allowed_cache_controls: 'The key was limited to some cache controls. It can send any.',
    permissions: 'These switches of LiteLLM’s own features no longer apply.',
    policies: 'The key’s guardrail policies no longer apply.',
    access_group_ids: inherited('access groups'),
    object_permission_id:
      'The key was limited to some MCP servers, agents or vector stores. That no longer applies.',
    budget_id: inherited('budget tier'),
    team_id: inherited('team'),
    project_id: inherited('project'),
    agent_id: inherited('agent'),
    organization_id: inherited('organization'),
  },
  withoutScopes: 'all',
  convert(row) {
    if (row.text('team_id') === DASHBOARD_TEAM) {
      row.file.warnings.add(
        'The sessions of LiteLLM’s dashboard are in its table of keys, and were left out.',
      );
      return null;
    }
    const models = row.list('models') ?? [];
    if (models.length > 0 && !models.some((model) => EVERY_MODEL.includes(String(model))))
      row.lose(
        'models',
        'The key was limited to some models. It can use any model that your upstream offers.',
      );
    const rpm = row.number('rpm_limit');
    const limits = rpm === undefined ? [] : [{ max: rpm, windowMs: MINUTE }];
    return { metadata: metadataOf(row), ...fitLimits(row, limits, creditsOf(row)) };
  },
};

/** Dollars cannot be turned into units, unless none are left. */
function creditsOf(row: ForeignRow): { remaining: 0 } | undefined {
  const budget = row.number('max_budget');
  if (budget === undefined) return undefined;
  const isSpent = (row.number('spend') ?? 0) >= budget;
  if (isSpent && (budget === 0 || !row.isSet('budget_duration'))) return { remaining: 0 };
  row.lose(
    'max_budget',
    'The budget is in dollars, and Keyward counts units. The key has no budget until you set one.',
  );
  return undefined;
}

function metadataOf(row: ForeignRow): object | undefined {
  const entries = Object.entries(row.object('metadata') ?? {});
  if (entries.some(([name, value]) => LIMIT_IN_METADATA.test(name) && isSet(value)))
    row.lose(
      'metadata_limits',
      'The limits and guardrails in the key’s metadata are copied, but not enforced.',
    );
  const kept = entries.filter(([name]) => !CREDENTIALS_IN_METADATA.test(name));
  if (kept.length < entries.length)
    row.file.warnings.add('The logging callbacks in the keys’ metadata hold credentials, and were left out.');
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
