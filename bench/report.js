/** Above this share of a core, wrk may have been what held a contender back. */
const BUSY_WRK = 0.9;

/** @typedef {import('./wrk.js').Sample} Sample */

/**
 * A group's table, and whether its targets were met.
 *
 * @param {import('./groups.js').Group} group
 * @param {Map<string, Sample[]>} results
 */
export function reportGroup({ title, baseline, keyward, target, peers, contenders }, results) {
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
  const targets = [
    judged(`${target} of ${baseline} or more`, ours?.ratio === undefined ? undefined : ours.ratio >= target),
    ...peers.flatMap((name) => {
      const peer = summaries.get(name);
      return [
        judged(`more requests a second than ${name}`, ours && peer && ours.perSecond > peer.perSecond),
        judged(`a lower p99 than ${name}`, ours && peer && ours.p99Ms < peer.p99Ms),
      ];
    }),
  ];
  const warnings = [...summaries]
    .filter(([, { wrkLoad }]) => wrkLoad > BUSY_WRK)
    .map(([name]) => `wrk was nearly saturated, so ${name} may be faster than shown.`);

  const heading = ['', 'median req/s', 'range', 'p99 ms', `of ${baseline}`, 'wrk CPU'];
  return [title, '', ...table([heading, ...rows]), '', ...targets, ...warnings].join('\n');
}

/**
 * A ratio is taken within each round, where both sides met much the same machine.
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
 * @param {string} target
 * @param {boolean | undefined} met
 */
export function judged(target, met) {
  return `${(met === undefined ? 'not measured' : met ? 'met' : 'MISSED').padEnd(13)} ${target}`;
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
