import type { Owner } from './owners';
import type { RowKey } from '../rows/read-row';
import type { Secret } from '../rows/read-secret';

export interface KeyInFile {
  line: number;
  key: RowKey;
}

/** A key that can be added. Its expiry is within its tenant's maximum key lifetime. */
export interface NewKey extends KeyInFile {
  secret: Secret;
  /** Undefined for a service key. */
  owner: Owner | undefined;
  role: { id: string; scopes: string[] } | undefined;
}
