import { beforeEach } from 'vitest';
import { testChecks } from './checks';
import { testForwarding } from './forwarding';
import { testKeySources } from './key-sources';

/** All that each recipe must do. nginx and Caddy run in `npm test`, and Traefik in the interop trials. */
export function testRecipe(recipe) {
  beforeEach(() => void recipe.upstream.requests.splice(0));
  testChecks(recipe);
  testForwarding(recipe);
  testKeySources(recipe);
}
