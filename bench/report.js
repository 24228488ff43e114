/** When wrk uses more than this share of a core, it may be the bottleneck. */
const BUSY_WRK = 0.9;

/** @typedef {import('./wrk.js').Sample} Sample */

/**
 * A group's table, followed by its note, any targets that were missed, and warnings.
 *
 * @param {import('./groups.js').Group} group
 * @param {Map<string, Sample[]>} results
 */
export function reportGroup({ title, note, baseline, keyward, target, peers, contenders }, results) {
  const summaries = new Map(
    contenders.map((name) => [String(name), summarize(results.get(name) ?? [], results.get(baseline))]),
  );
  const rows = [...summaries].map(([name, { perSecond, slowest, fastest, p99Ms, ratio, wrkLoad }]) => [
    name,
    whole(perSecond),
    `${whole(slowest)} to ${whole(fastest)}`,
    p99Ms.toFixed(2),
    ratio === undefined ? '' : ratioText(ratio),
    `${Math.round(wrkLoad * 100)}%`,
  ]);

  const ours = summaries.get(keyward);
  const misses = [
    ...missed(
      `${target} of ${baseline} or more`,
      ours?.ratio === undefined || target === undefined ? undefined : ours.ratio >= target,
    ),
    ...peers.flatMap((name) => {
      const peer = summaries.get(name);
      return [
        ...missed(`more requests a second than ${name}`, ours && peer && ours.perSecond > peer.perSecond),
        ...missed(`a lower p99 than ${name}`, ours && peer && ours.p99Ms < peer.p99Ms),
      ];
    }),
  ];
  const warnings = [...summaries]
    .filter(([, { wrkLoad }]) => wrkLoad > BUSY_WRK)
    .map(([name]) => `wrk was nearly saturated, so ${name} may be faster than shown.`);

  const remarks = [...(note ? [note] : []), ...misses, ...warnings];
  const heading = ['', 'median req/s', 'range', 'p99 ms', `of ${baseline}`, 'wrk CPU'];
  return [title, '', ...table([heading, ...rows]), ...(remarks.length > 0 ? ['', ...remarks] : [])].join(
    '\n',
  );
}

/**
 * Ratios are calculated within each round, where both contenders ran under similar conditions.
 *
 * @param {Sample[]} samples
 * @param {Sample[] | undefined} baseline
 */
function summarize(samples, baseline) {
  const rates = samples.map(({ perSecond }) => perSecond);
  return {
    perSecond: median(rates),
    slowest: Math.min(...rates),
    fastest: Math.max(...rates),
    p99Ms: median(samples.map(({ p99Ms }) => p99Ms)),
    ratio: baseline && median(baseline.map(({ perSecond }, round) => (rates[round] ?? NaN) / perSecond)),
    wrkLoad: median(samples.map(({ wrkLoad }) => wrkLoad)),
  };
}

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

/**
 * A line for a target that was missed, or no lines.
 *
 * @param {string} target
 * @param {boolean | undefined} met Undefined if it was not measured in this run.
 */
function missed(target, met) {
  return met === false ? [`Missed the target: ${target}.`] : [];
}

/**
 * @param {string} target
 * @param {boolean} met
 */
export function reportIfMissed(target, met) {
  for (const line of missed(target, met)) console.log(line);
}

/** @param {number} value */
export function whole(value) {
  return Math.round(value).toLocaleString('en-US');
}

/** @param {number} ratio Rounded down, so that a miss never reads as the target itself. */
export function ratioText(ratio) {
  return (Math.floor(ratio * 1000) / 1000).toFixed(3);
}

/** @param {string[][]} rows */
export function table(rows) {
  /** @param {number} column */
  const width = (column) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column))))
      .join('   '),
  );
}
