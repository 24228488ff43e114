// A made-up REST API with 200 routes, and requests that are spread evenly over them.

const RESOURCES =
  `accounts addresses alerts carts categories charges comments coupons customers disputes events exports
  invoices locations messages orders payments payouts plans products refunds reviews shipments subscriptions teams`.split(
    /\s+/,
  );

const SHAPES = [
  ['GET', ''],
  ['POST', ''],
  ['GET', '/{id}'],
  ['PATCH', '/{id}'],
  ['DELETE', '/{id}'],
  ['GET', '/{id}/notes'],
  ['GET', '/{id}/notes/{note}'],
  ['GET', '/{id}/files/*'],
];

export const ROUTE_COST = 2;

export const ROUTES = RESOURCES.flatMap((resource) =>
  SHAPES.map(([method = '', rest]) => ({
    method,
    path: `/v1/${resource}${rest}`,
    scopes: [`${resource}:${method === 'GET' ? 'read' : 'write'}`],
    cost: ROUTE_COST,
  })),
);

/**
 * @param {string} mountPath
 * @param {string} key
 * @param {number} nth Chooses the route, and the ids in the path.
 * @returns {import('./contenders.js').Call}
 */
export function routeCall(mountPath, key, nth) {
  const { method, path } = /** @type {(typeof ROUTES)[number]} */ (ROUTES[nth % ROUTES.length]);
  const filled = path.replace(/\{\w+\}/g, String(100_000 + nth)).replace('*', `2030/scan-${nth}.pdf`);
  const call = { method, path: mountPath + filled, headers: { 'X-API-Key': key } };
  if (method !== 'POST' && method !== 'PATCH') return call;
  const body = JSON.stringify({ name: `Sample ${nth}`, quantity: 2, tags: ['sample'] });
  return { ...call, headers: { ...call.headers, 'Content-Type': 'application/json' }, body };
}
