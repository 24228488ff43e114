import { DAY } from '@/core/base/clock';
import type { Tenant } from '@/core/base/database/types';
import { deriveKey } from '@/core/checking/meilisearch/derived-key';
import { isTokenId } from '@/core/checking/verification/id-tokens';
import { isSlow } from '@/core/checking/verification/legacy-hashes';
import { scopesForOwner } from '@/core/checking/verification/scopes';
import { type AdminGrant, isOperator } from '@/core/operations/access-rules';
import type { Context } from '@/core/operations/operation';
import { requireMasterKey } from '@/core/resources/meilisearch/helpers/master-key';
import { aboutUid } from '../meilisearch/key-records';
import { BadRow } from '../rows/cells';
import type { RowKey } from '../rows/read-row';
import type { Secret } from '../rows/read-secret';
import { MAX_SLOW_KEYS_A_PREFIX } from './import-limits';
import { type Lookups, lookUp, revokedTokenIds } from './look-up';
import type { KeyInFile, NewKey } from './new-key';
import { type Owner, Owners } from './owners';
import type { Tally } from './tally';

/**
 * Decides, batch by batch, whether each row is a new key, an existing key or a bad row. Confirming a preview
 * runs this again on the current data.
 */
export class RowEvaluator {
  /** The number of unused bcrypt and PBKDF2 keys per prefix, counting the tenant's existing keys and the rows so far. */
  private readonly keysPerPrefix = new Map<string, number>();

  private revokedTokenIds: Set<string> | undefined;
  private readonly owners: Owners;

  /** The id of the first key of another tenant that a row matched. */
  foreignKeyId: string | undefined;

  constructor(
    private readonly context: Context<AdminGrant>,
    private readonly tenant: Tenant,
    private readonly tally: Tally,
  ) {
    this.owners = new Owners(tenant.id);
  }

  async newKeysIn(batch: KeyInFile[]): Promise<NewKey[]> {
    const { context, tally } = this;
    const derives = isOperator(context.grant) && batch.some(({ key }) => key.derived);
    const masterKey = derives ? await requireMasterKey(context) : undefined;
    const rows = batch.flatMap(({ line, key }) =>
      tally.unlessBad(line, () => ({ line, key, secret: secretOf(key, masterKey) })),
    );
    if (rows.some(({ secret }) => isTokenId(secret.prefix)))
      this.revokedTokenIds ??= await revokedTokenIds(context.db, this.tenant.id);
    const found = await lookUp(context.db, this.tenant.id, rows);
    await this.owners.load(
      context.db,
      rows.map(({ key }) => key),
    );
    return rows.flatMap((row) => tally.unlessBad(row.line, () => this.evaluate(row, found)));
  }

  private evaluate(row: KeyInFile & { secret: Secret }, found: Lookups): NewKey | undefined {
    const { line, key, secret } = row;
    const existing = found.existing(key, secret);
    if (existing && !key.derived && existing.tenantId !== this.tenant.id) {
      if (isOperator(this.context.grant))
        throw new BadRow(null, 'This key already exists outside this tenant.');
      // Naming the line would let a tenant test a file of guesses, so the preview shows this row like any
      // other.
      this.foreignKeyId ??= existing.id;
    } else if (existing) {
      this.tally.addExisting(key, existing);
      return undefined;
    }
    const owner = this.ownerOf(key);
    const role = roleOf(key, found);
    if (!key.hadPlaintext && !key.derived) this.checkPrefix(key, secret, found);
    const newKey = { line, key: this.withinCap(key), secret, owner, role };
    this.tally.addNew(newKey, { shortened: newKey.key !== key });
    return newKey;
  }

  private ownerOf(key: RowKey): Owner | undefined {
    const { scopes } = key;
    const owner = this.owners.of(key);
    if (!owner) return undefined;
    this.tally.counts.new_owners = this.owners.created;
    if (owner.role === 'operator' && !isOperator(this.context.grant))
      throw new BadRow(
        key.owner_email ? 'owner_email' : 'external_id',
        'Only an operator can give a key to an operator.',
      );
    const inForce = scopesForOwner(scopes ?? [], owner.role === null, owner.role);
    const inert = scopes?.find((name) => !inForce.includes(name));
    if (inert) {
      throw new BadRow(
        'scopes',
        `"${inert}" is a management scope, and works only on a service key or on an admin’s own key.`,
      );
    }
    return owner;
  }

  private checkPrefix(key: RowKey, { prefix, bcrypt_hash }: Secret, found: Lookups): void {
    const unused = found.unusedLegacy.get(prefix);
    if (!bcrypt_hash) {
      if (!(unused?.revoked || this.revokedTokenIds?.has(prefix)) || key.revoked_at) return;
      throw new BadRow(
        'hash',
        'This may be a revoked key that has the same prefix and was stored with another kind of hash. Give the key itself, so that the two can be compared.',
      );
    }
    if (!isSlow(bcrypt_hash)) return;
    const keyCount = (this.keysPerPrefix.get(prefix) ?? unused?.count ?? 0) + 1;
    this.keysPerPrefix.set(prefix, keyCount);
    if (keyCount > MAX_SLOW_KEYS_A_PREFIX) {
      throw new BadRow(
        'prefix',
        `More than ${MAX_SLOW_KEYS_A_PREFIX} bcrypt or PBKDF2 keys have this prefix, and a request would be checked against each. Give longer prefixes.`,
      );
    }
  }

  /** The maximum lifetime is counted from the import, so that no key expires as soon as it is imported. */
  private withinCap(key: RowKey): RowKey {
    const days = this.tenant.maxKeyLifetimeDays;
    if (days === null || key.revoked_at || key.derived) return key;
    const latest = new Date(this.context.now.getTime() + days * DAY).toISOString();
    return key.expires_at && key.expires_at <= latest ? key : { ...key, expires_at: latest };
  }
}

function secretOf({ secret, derived }: RowKey, masterKey: string | undefined): Secret {
  if (!derived && secret) return secret;
  if (!derived || !masterKey) throw new BadRow(null, 'Only an operator can import a Meilisearch key.');
  const { prefix, hash } = deriveKey(masterKey, derived.uid);
  if (secret && secret.hash !== hash)
    throw new BadRow(
      'key',
      aboutUid(derived.uid, 'This key was derived from a different master key than Keyward’s.'),
    );
  return { prefix, hash };
}

function roleOf({ role }: RowKey, found: Lookups): NewKey['role'] {
  if (!role) return undefined;
  const [match, other] = found.rolesNamed(role);
  if (other) throw new BadRow('role', 'Several roles have this name. Give the id of one.');
  if (match) return match;
  throw new BadRow(
    'role',
    'This tenant has no such role. Create it first. If you ignore its column with the columns option, such as "role=ignore", the key gets its own scopes, which may allow more.',
  );
}
