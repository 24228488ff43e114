import { MINUTE } from '@/core/base/clock';
import { formatDuration } from '@/core/base/input/duration';
import { counted } from '@/core/base/input/words';
import { byRestriction } from '@/core/checking/verification/restrictions';
import { isAdminScope } from '@/core/checking/verification/scopes';
import { statusOf } from '@/core/resources/keys/helpers/key-status';
import { DEFAULT_KEY_NAMES } from '@/core/resources/meilisearch/helpers/default-keys';
import { BadRow } from '../rows/cells';
import type { RowKey } from '../rows/read-row';
import { MAX_PROBLEMS } from './import-limits';
import type { Counts, Problem, Report, SampleKey } from './import-view';
import type { ExistingKey } from './look-up';
import { Losses } from './losses';
import type { NewKey } from './new-key';

const SAMPLE_SIZE = 5;

/** Warnings about rows that are valid but may not be what the user meant. */
const WARNINGS = {
  unscoped: (keys) =>
    `No scopes are given for ${keys}. That means "*", which gives access to all of your APIs.`,
  powerless: (keys) =>
    `The list of scopes is empty for ${keys}. Such a key is refused wherever a scope is needed.`,
  spent: (keys) =>
    `No credits are left for ${keys}. Such a key is refused until its budget renews or you raise it.`,
  unlinked: (keys) =>
    `The owners of ${keys} were found by their email, and have no external id. An import does not change a user, so set it yourself.`,
  emailless: (keys) =>
    `The owners of ${keys} were found by their external id, and have no email. The file’s email is not stored, so check that it means the same owner.`,
  administering: (keys) => `The management scope "admin" or "verify" is given to ${keys}.`,
  misspelt: (keys) =>
    `"read" or "write" has capitals or a full stop in the scopes of ${keys}. Written that way, it allows no HTTP method.`,
  shortened: (keys) => `The tenant’s maximum key lifetime shortens the expiry of ${keys}.`,
  expired: (keys) => `The expiry has already passed for ${keys}.`,
  revoked: (keys) =>
    `The file marks ${keys} as revoked or disabled. In Keyward, a revocation cannot be undone.`,
  paused: (keys) => `The file marks ${keys} as paused. A paused key is refused until an admin resumes it.`,
  stillActive: (keys) =>
    `The file marks ${keys} as revoked that Keyward already has and has not revoked. An import never changes an existing key, so revoke such keys yourself.`,
  derived: (keys) =>
    `Keyward derives the value of ${keys} from its master key, which must be the one that Meilisearch had. The file cannot show whether it is.`,
  defaults: () =>
    'Meilisearch’s default keys replace those that Keyward created, which are revoked. One that has been used or edited is only renamed.',
} satisfies Record<string, (keys: string) => string>;

type Warning = keyof typeof WARNINGS;

/** Accumulates the counts, problems and warnings for a file's rows. */
export class Tally {
  readonly counts: Counts = {
    rows: 0,
    new_keys: 0,
    existing_keys: 0,
    repeated_rows: 0,
    skipped_rows: 0,
    bad_rows: 0,
    new_owners: 0,
  };
  /** Only keys that will work are counted, since no other has anything to lose. */
  readonly losses = new Losses();
  private problems: Problem[] = [];
  private readonly sample: SampleKey[] = [];
  private readonly warnings = new Map<Warning, number>();

  constructor(private readonly now: Date) {}

  addProblem(problem: Problem): void {
    this.counts.bad_rows++;
    // A batch's problems are not found in line order, so keep extra ones and sort them before trimming.
    if (this.problems.push(problem) > 2 * MAX_PROBLEMS) this.problems = this.firstProblems();
  }

  /**
   * Returns the result of `read`, if any, in an array. If it throws a `BadRow`, the problem is recorded
   * instead.
   */
  unlessBad<Value>(line: number, read: () => Value | undefined): Value[] {
    try {
      const value = read();
      return value === undefined ? [] : [value];
    } catch (error) {
      if (!(error instanceof BadRow)) throw error;
      this.addProblem({ line, column: error.column, message: error.message });
      return [];
    }
  }

  addExisting(key: RowKey, existing: ExistingKey): void {
    this.counts.existing_keys++;
    if (key.revoked_at && !existing.revoked) this.warn('stillActive');
  }

  addNew({ line, key, secret, owner, role }: NewKey, { shortened }: { shortened: boolean }): void {
    this.counts.new_keys++;

    const [revokedAt, expiresAt] = [dateOf(key.revoked_at), dateOf(key.expires_at)];
    const status = statusOf({ revokedAt, expiresAt, graceEndsAt: null }, this.now);
    const scopes = key.derived?.actions ?? role?.scopes ?? key.scopes;
    const budget = key.budget && {
      limit: key.budget.limit,
      period: key.budget.period,
      remaining: key.budget.limit - (key.budget.used ?? 0),
    };
    if (status !== 'active') this.warn(status);
    else if (!scopes) this.warn('unscoped');
    else if (scopes.length === 0 && !key.derived) this.warn('powerless');
    else if (scopes.some(isAdminScope)) this.warn('administering');
    if (status === 'active' && key.losses) this.losses.count(key.losses);
    if (status === 'active' && budget?.remaining === 0) this.warn('spent');
    if (key.external_id && owner?.externalId === null) this.warn('unlinked');
    if (key.owner_email && owner?.email === null) this.warn('emailless');
    if (scopes?.some((name) => /(^|:)(read|write)\.?$/i.test(name) && !/(read|write)$/.test(name)))
      this.warn('misspelt');
    if (key.paused && status === 'active') this.warn('paused');
    if (shortened) this.warn('shortened');
    if (key.derived && !key.secret) this.warn('derived');
    if (key.derived && DEFAULT_KEY_NAMES.includes(key.name ?? '')) this.warn('defaults');

    if (this.sample.length === SAMPLE_SIZE) return;
    this.sample.push({
      line,
      key_prefix: secret.prefix,
      name: key.name ?? null,
      owner_email: key.owner_email ?? null,
      scopes: scopes ?? ['*'],
      expires_at: key.expires_at ?? null,
      status,
      external_id: key.external_id ?? null,
      paused: key.paused ?? false,
      rate_limit_max: key.rate_limit_max ?? null,
      rate_limit_window: key.rate_limit_max ? formatDuration(key.rate_limit_window ?? MINUTE) : null,
      budget: budget ?? null,
      restrictions: byRestriction((_, name) => key[name] ?? []),
    });
  }

  /** The number of new, active keys that get "*" because the file gives them no scopes. */
  get unscopedKeys(): number {
    return this.warnings.get('unscoped') ?? 0;
  }

  findings(): Pick<Report, 'counts' | 'warnings' | 'problems' | 'sample'> {
    const warnings = (Object.keys(WARNINGS) as Warning[]).flatMap((warning) => {
      const count = this.warnings.get(warning);
      return count ? WARNINGS[warning](counted(count, 'key')) : [];
    });
    return { counts: this.counts, warnings, problems: this.firstProblems(), sample: this.sample };
  }

  private warn(warning: Warning): void {
    this.warnings.set(warning, (this.warnings.get(warning) ?? 0) + 1);
  }

  private firstProblems(): Problem[] {
    return this.problems.sort((a, b) => a.line - b.line).slice(0, MAX_PROBLEMS);
  }
}

function dateOf(time: string | undefined): Date | null {
  return time ? new Date(time) : null;
}
