'use server';

import { action } from '@/app/_operations/action';
import { markRead } from '@/core/notifications/mark-read';

export const markReadAction = action(markRead);
