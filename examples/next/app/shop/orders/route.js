import { guard } from '../../../guard.js';

export const GET = guard((request, context, key) => Response.json({ orders: [], key_id: key.key_id }));
