import type { RuntimeParts } from '../runtime-parts';
import type { KeyCache } from './key-cache';

export class BcryptKeys {
  constructor(
    readonly parts: RuntimeParts,
    readonly keyCache: KeyCache,
  ) {}
}
