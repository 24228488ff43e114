import { isObject } from '@/core/base/input/is-object';
import { BadRow } from '../../rows/cells';
import { isSet } from '../../rows/is-set';
import type { Entries } from '../foreign-row';

type Entity = Record<string, unknown>;

/** A plugin's place in the configuration. One that is `partial` applies to only some services, routes or groups. */
type Reach = 'consumer' | 'global' | 'partial';

/** A consumer's properties that say nothing about one of its keys. */
const NOT_INHERITED = ['keyauth_credentials', 'id', 'created_at', 'tags'];

const PARENTS = ['services', 'routes', 'consumer_groups'];

/**
 * Returns a function that turns a consumer into one record for each of its keys. Each has the plugins and ACL groups
 * that apply to it, wherever in the file they are.
 */
export function splitConsumers(rest: Entity): (record: Entries) => Entries[] {
  const plugins = byConsumer(pluginsIn(rest));
  const acls = byConsumer(listOf(rest.acls));
  const forEveryone = summarize(plugins.get(undefined) ?? []);
  const consumers = new Map<string, Entity>();
  const awaited = new Set<string>();

  function toRecord(consumer: Entity, credential: Entity, keys: number): Entries {
    const names = namesOf(consumer);
    const own = [
      ...listOf(consumer.plugins).map((it) => placed(it, false)),
      ...names.flatMap((it) => plugins.get(it) ?? []),
    ];
    const applying = [
      ...own.map((it) => ({ ...it, reach: it.reach === 'partial' ? 'partial' : 'consumer' })),
      ...forEveryone,
    ];
    const groups = [...listOf(consumer.acls), ...names.flatMap((it) => acls.get(it) ?? [])];
    return Object.entries({
      ...Object.fromEntries(Object.entries(consumer).filter(([name]) => !NOT_INHERITED.includes(name))),
      ...(consumer.id !== undefined && { consumer: consumer.id }),
      ...credential,
      ...(applying.length > 0 && { plugins: applying.map((it) => ({ ...it, shared: keys > 1 })) }),
      ...(groups.length > 0 && { acls: groups }),
    });
  }

  return (record) => {
    const entity = Object.fromEntries(record);
    if (
      !('username' in entity || 'custom_id' in entity || 'keyauth_credentials' in entity) ||
      'key' in entity
    ) {
      const name = referenceIn(entity.consumer);
      if (name === undefined) return [record];
      const consumer = consumers.get(name);
      // Its other keys may follow, so a limit on a consumer whose keys are listed apart is taken to be shared.
      if (!consumer && '_format_version' in rest) awaited.add(name);
      return [toRecord(consumer ?? { id: name }, entity, 2)];
    }
    const { keyauth_credentials: credentials, ...consumer } = entity;
    if (namesOf(entity).some((name) => awaited.has(name)))
      throw new BadRow(
        null,
        'Some of this consumer’s keys come before it. Put "consumers" above "keyauth_credentials".',
      );
    // Kong keeps usernames and custom ids apart, and Keyward makes an external id of either.
    if (namesOf(entity).some((name) => (consumers.get(name) ?? entity).username !== entity.username))
      throw new BadRow(null, 'This consumer’s username or custom_id is also that of another consumer.');
    for (const name of namesOf(entity)) consumers.set(name, consumer);
    const keys = listOf(credentials);
    if (isSet(credentials) && keys.length !== (credentials as unknown[]).length)
      throw new BadRow('keyauth_credentials', 'Expected a list of objects, each with a key.');
    return keys.map((credential) => toRecord(entity, credential, keys.length));
  };
}

/** The names of the header or query parameter that the key-auth plugins read. */
export function keyNamesIn(rest: Entity): string[] {
  const names = pluginsIn(rest).flatMap(({ name, config }): unknown[] => {
    if (name !== 'key-auth') return [];
    return isObject(config) && Array.isArray(config.key_names) ? config.key_names : ['apikey'];
  });
  const usable = names.filter(
    (name): name is string => typeof name === 'string' && /^[\w-]{1,40}$/.test(name),
  );
  return usable.length > 0 ? [...new Set(usable)].slice(0, 5) : ['apikey'];
}

function pluginsIn(parent: Entity, isNested = false): Entity[] {
  return [
    ...listOf(parent.plugins).map((plugin) => placed(plugin, isNested)),
    ...PARENTS.flatMap((list) => listOf(parent[list])).flatMap((child) => pluginsIn(child, true)),
  ].filter(({ enabled }) => enabled !== false);
}

function placed(plugin: Entity, isNested: boolean): Entity & { reach: Reach } {
  const isPartial = isNested || Boolean(plugin.service ?? plugin.route ?? plugin.consumer_group);
  return { ...plugin, reach: isPartial ? 'partial' : 'global' };
}

/** Only the name of a partial plugin matters, and a large configuration has thousands of them. */
function summarize(plugins: Entity[]): Entity[] {
  const partial = new Map(plugins.filter(({ reach }) => reach === 'partial').map((it) => [it.name, it]));
  return [...plugins.filter(({ reach }) => reach !== 'partial'), ...partial.values()];
}

function byConsumer(entities: Entity[]): Map<string | undefined, Entity[]> {
  const found = new Map<string | undefined, Entity[]>();
  for (const entity of entities) {
    const name = referenceIn(entity.consumer);
    if (found.get(name)?.push(entity) === undefined) found.set(name, [entity]);
  }
  return found;
}

function referenceIn(value: unknown): string | undefined {
  return namesOf(isObject(value) ? value : { id: value })[0];
}

function namesOf({ id, username, custom_id }: Entity): string[] {
  const names = [id, username, custom_id].filter(
    (name) => typeof name === 'string' || typeof name === 'number',
  );
  return [...new Set(names.map(String))];
}

function listOf(value: unknown): Entity[] {
  return Array.isArray(value) ? value.filter(isObject) : [];
}
