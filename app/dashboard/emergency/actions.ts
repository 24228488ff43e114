'use server';

import { action } from '@/app/_operations/action';
import { previewRevocation } from '@/core/incidents/preview-revocation';
import { revokeMany } from '@/core/incidents/revoke-many';

export const previewRevocationAction = action(previewRevocation);
export const revokeManyAction = action(revokeMany);
