import type { ApiSummary } from '@/core/resources/apis/helpers/api-view';

export const METER_WORDS: Record<ApiSummary['meter'], string> = {
  requests: 'Requests: each costs 1 unit, or its route’s cost',
  header: 'Header: the upstream sends X-Keyward-Cost',
  tokens: 'Tokens: as an OpenAI- or Anthropic-style response reports',
};

export const REFUND_WORDS: Record<ApiSummary['refund'], string> = {
  unreached: 'Requests that never reach the upstream',
  server_errors: 'Unreached requests and 5xx responses',
  errors: 'Unreached requests, 4xx and 5xx responses',
};
