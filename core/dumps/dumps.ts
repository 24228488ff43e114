import type { RuntimeParts } from '../runtime-parts';

export class Dumps {
  constructor(readonly parts: RuntimeParts) {}
}
