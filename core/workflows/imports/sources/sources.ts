import { apigate } from './apigate';
import { aws } from './aws';
import { betterAuth } from './better-auth';
import { drf } from './drf';
import { kong } from './kong/kong';
import { litellm } from './litellm';
import type { SourceName } from './names';
import { sanctum } from './sanctum';
import type { Source } from './source';
import { stratum } from './stratum';
import { tyk } from './tyk';
import { unkey } from './unkey';

export const SOURCES: Record<SourceName, Source> = {
  kong,
  aws,
  unkey,
  tyk,
  sanctum,
  drf,
  'better-auth': betterAuth,
  litellm,
  apigate,
  stratum,
};
