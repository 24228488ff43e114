import { LRUCache } from 'lru-cache';
import type { Clock } from '@/core/base/clock';
import { InProgress } from '@/core/base/in-progress';
import type { Stale } from '@/core/checking/changes/stale';
import { PLACEHOLDER_HASH } from './legacy-candidates';
import { Invalidations } from './invalidations';
import type { KeyRecord } from './key-record';

const MAX_UNKNOWN_HASHES = 10_000;
/** With more than this to remember, the whole cache is searched once. */
const MAX_INVALIDATIONS = 50_000;

/**
 * The change that an import writes, since it has too many new keys to list. Nodes forget the hashes that they
 * did not find, and keep the keys that they did find.
 */
export const IMPORTED_KEYS: Stale = 'hash:imported';

interface Entry {
  record: KeyRecord;
  /** The generation of `Invalidations` in which it was last known to be up to date. */
  generation: number;
}

type Lookup = Promise<KeyRecord | null>;

/**
 * Caches keys by hash. It answers from memory only while it holds a lease. Without one, every lookup reads
 * the database.
 */
export class KeyCache {
  private readonly known: LRUCache<string, Entry>;
  private readonly invalidations = new Invalidations();
  /** Unknown hashes have their own size limit, so that a flood of guesses cannot evict real keys. */
  private readonly unknown = new LRUCache<string, true>({ max: MAX_UNKNOWN_HASHES });
  private readonly loading = new InProgress<KeyRecord | null>();
  private readonly listeners: ((changes: Stale[]) => void)[] = [];
  private readonly importListeners: (() => void)[] = [];
  private leaseEnd = -Infinity;

  constructor(
    private readonly load: (hash: string) => Lookup,
    private readonly clock: Clock,
    size: number,
  ) {
    this.known = new LRUCache({ max: size });
  }

  get hasLease(): boolean {
    return this.clock.monotonic() < this.leaseEnd;
  }

  trustUntil(monotonicTime: number): void {
    this.leaseEnd = monotonicTime;
  }

  /** Returns the key, or null if there is none. Returns a promise only when the database must be queried. */
  find(hash: string): KeyRecord | null | Lookup {
    if (!this.hasLease) return this.load(hash);
    const cached = this.current(hash);
    if (cached) return cached;
    if (this.unknown.get(hash)) return null;
    return this.loading.get(hash) ?? this.loadAndKeep(hash);
  }

  /** Returns the key only if it is cached, and never queries the database. */
  peek(hash: string): KeyRecord | undefined {
    return this.hasLease ? this.current(hash) : undefined;
  }

  forgetHash(hash: string): void {
    this.known.delete(hash);
    this.unknown.delete(hash);
    this.loading.delete(hash);
  }

  forgetUnknown(): void {
    this.unknown.clear();
    this.loading.clear();
  }

  forget(changes: Stale[]): void {
    // A read in progress may predate the change, so its result must not be cached or shared with later
    // requests.
    this.loading.clear();
    let mayHaveImported = false;
    for (const change of changes) {
      if (change === IMPORTED_KEYS) {
        mayHaveImported = true;
      } else if (change.startsWith(`hash:${PLACEHOLDER_HASH}`)) {
        // The writer read this legacy key before its first use, but it may be cached under its real hash by
        // now.
        this.invalidations.addId(change.slice(5 + PLACEHOLDER_HASH.length));
      } else if (change.startsWith('hash:')) {
        this.forgetHash(change.slice(5));
      } else if (change.startsWith('id:')) {
        this.invalidations.addId(change.slice(3));
      } else if (change.startsWith('starts:')) {
        this.invalidations.addHashStarts(change.slice(7));
      } else if (change !== 'apis') {
        // This also covers whatever a newer version of Keyward may write to the log.
        this.known.clear();
        mayHaveImported = true;
      }
    }
    if (mayHaveImported) {
      this.forgetUnknown();
      for (const listener of this.importListeners) listener();
    }
    if (this.invalidations.size > MAX_INVALIDATIONS) this.applyInvalidations();
    for (const listener of this.listeners) listener(changes);
  }

  /** The listener runs before the change is confirmed to its writer. */
  onChange(listener: (changes: Stale[]) => void): void {
    this.listeners.push(listener);
  }

  /** The listener runs when keys may have been imported, before the import is confirmed to its writer. */
  onImport(listener: () => void): void {
    this.importListeners.push(listener);
  }

  private current(hash: string): KeyRecord | undefined {
    const entry = this.known.get(hash);
    if (entry && this.isCurrent(hash, entry)) return entry.record;
    if (entry) this.known.delete(hash);
    return undefined;
  }

  private isCurrent(hash: string, entry: Entry): boolean {
    const { invalidations } = this;
    if (entry.generation === invalidations.generation) return true;
    if (invalidations.affect(entry.record, hash, entry.generation)) return false;
    entry.generation = invalidations.generation;
    return true;
  }

  private applyInvalidations(): void {
    const outdated: string[] = [];
    this.known.forEach((entry, hash) => this.isCurrent(hash, entry) || outdated.push(hash));
    for (const hash of outdated) this.known.delete(hash);
    this.invalidations.clear();
  }

  private loadAndKeep(hash: string): Lookup {
    const finish = (): boolean => this.loading.get(hash) === lookup && this.loading.delete(hash);
    const lookup: Lookup = this.load(hash).then(
      (record) => {
        if (!finish()) return record;
        if (record) this.known.set(hash, { record, generation: this.invalidations.generation });
        else this.unknown.set(hash, true);
        return record;
      },
      (error: unknown) => {
        finish();
        throw error;
      },
    );
    this.loading.set(hash, lookup);
    return lookup;
  }
}
