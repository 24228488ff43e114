export const METRICS_TOKEN = 'a-token-only-for-metrics';

/** Each sample's value, by its name and labels. */
export async function metricsOf(server, key = METRICS_TOKEN) {
  const { text } = await server.call('GET /metrics', { key });
  return Object.fromEntries(
    Array.from(text.matchAll(/^(\w.*) (\S+)$/gm), ([, name, value]) => [name, Number(value)]),
  );
}
