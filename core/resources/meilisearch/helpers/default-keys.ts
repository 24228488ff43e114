/** Clients look for these by name. Lists show the later one first. */
export const DEFAULT_KEYS = [
  {
    name: 'Default Admin API Key',
    description:
      'Use it for anything that is not a search operation. Caution! Do not expose it on a public frontend',
    actions: ['*'],
  },
  { name: 'Default Search API Key', description: 'Use it to search from the frontend', actions: ['search'] },
];

export const DEFAULT_KEY_NAMES = DEFAULT_KEYS.map(({ name }) => name);
