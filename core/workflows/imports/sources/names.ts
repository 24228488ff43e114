/** The systems whose exports Keyward knows, by the name that the `from` option takes. */
export const SOURCE_LABELS = {
  kong: 'Kong',
  aws: 'AWS API Gateway',
  unkey: 'Unkey',
  tyk: 'Tyk',
  sanctum: 'Laravel Sanctum',
  drf: 'Django REST framework API key',
  'better-auth': 'Better Auth',
  litellm: 'LiteLLM',
  apigate: 'APIGate',
  stratum: 'Stratum',
};

export type SourceName = keyof typeof SOURCE_LABELS;

export const SOURCE_NAMES = Object.keys(SOURCE_LABELS) as SourceName[];
