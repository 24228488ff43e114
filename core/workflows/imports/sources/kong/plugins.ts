import { DAY, HOUR, MINUTE, SECOND } from '@/core/base/clock';
import { shown } from '../../helpers/column-names';
import { BadRow, type Cells } from '../../rows/cells';
import type { ForeignRow } from '../foreign-row';
import { fitLimits, type Limit, MONTH } from '../limits';

const WINDOWS = { second: SECOND, minute: MINUTE, hour: HOUR, day: DAY, month: MONTH, year: 365 * DAY };

/** Plugins that never refuse a request with a valid key. Any other might. */
const HARMLESS =
  /^(key-auth(-enc)?|cors|correlation-id|prometheus|zipkin|opentelemetry|datadog|statsd|syslog|loggly|acme|proxy-cache(-advanced)?|\w+-log|(request|response)-transformer(-advanced)?|grpc-(web|gateway))$/;

/** Reads the plugins that `splitConsumers` found for a key. */
export function pluginCells(row: ForeignRow): Cells {
  const plugins = row.innerList('plugins').filter((plugin) => plugin.flag('enabled') !== false);
  const own = new Set(plugins.filter((it) => it.text('reach') === 'consumer').map((it) => it.text('name')));
  const cells: Cells = {};
  const limits: Limit[] = [];
  for (const plugin of plugins) {
    const [name = '', reach, config] = [plugin.text('name'), plugin.text('reach'), plugin.inner('config')];
    // Kong runs a plugin once for a request, in its most specific configuration.
    if (HARMLESS.test(name) || (reach === 'global' && own.has(name))) continue;

    if (reach === 'partial') {
      lose(row, name, 'applied to some services, routes or consumer groups. It no longer applies.');
    } else if (/^rate-limiting(-advanced)?$/.test(name)) {
      limits.push(...limitsOf(config));
      const countedBy = config.text('limit_by') ?? config.text('identifier') ?? 'consumer';
      if (countedBy === 'consumer' ? plugin.flag('shared') : countedBy !== 'credential')
        row.lose(
          'shared_rate_limits',
          'A rate limit counted the requests of several keys together. Each key now has the whole limit to itself.',
        );
    } else if (name === 'ip-restriction') {
      cells.ips = config.list('allow') ?? config.list('whitelist');
      if (config.isSet('deny') || config.isSet('blacklist'))
        row.lose(
          'denied_ips',
          'Keyward has only IP allowlists, so the IP addresses that were denied no longer are.',
        );
    } else if (name === 'request-termination' && reach === 'consumer' && !config.isSet('trigger')) {
      cells.revoked = true;
    } else {
      lose(row, name, 'may have refused some of the key’s requests. It no longer applies.');
    }
  }
  return { ...cells, ...fitLimits(row, limits) };
}

function lose(row: ForeignRow, plugin: string, what: string): void {
  row.lose(`${shown(plugin)} plugin`, `The plugin "${shown(plugin)}" ${what}`);
}

function limitsOf(config: ForeignRow): Limit[] {
  const sizes = config.list('window_size') ?? [];
  const advanced = (config.list('limit') ?? []).map((max, at) => ({
    max: Number(max),
    windowMs: Number(sizes[at]) * SECOND,
  }));
  if (advanced.some(({ max }) => Number.isNaN(max)))
    throw new BadRow('plugins', 'A rate limit must be a number.');
  const basic = Object.entries(WINDOWS).flatMap(([period, windowMs]) => {
    const max = config.number(period);
    return max === undefined ? [] : { max, windowMs };
  });
  return [...advanced, ...basic];
}
