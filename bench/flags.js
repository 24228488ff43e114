import { parseArgs } from 'node:util';
import { GROUPS } from './groups.js';

const USAGE = `Usage: npm run bench -- [flags]

  --rounds N     Rounds to measure (9).
  --seconds N    The length of a round, and of the warm-up (2).
  --only NAMES   Groups or contenders, separated by commas:
${GROUPS.map(({ name, contenders }) => `                   ${name}: ${contenders.join(', ')}`).join('\n')}
  --cpu-prof     Write Keyward's CPU profile to bench/profiles/. Profiling slows it.`;

/** @typedef {{ rounds: number, seconds: number, cpuProfile: boolean, groups: import('./groups.js').Group[] }} Flags */

/** @returns {Flags} */
export function readFlags() {
  try {
    const { values } = parseArgs({
      options: {
        rounds: { type: 'string', default: '9' },
        seconds: { type: 'string', default: '2' },
        only: { type: 'string', multiple: true },
        'cpu-prof': { type: 'boolean', default: false },
        help: { type: 'boolean' },
      },
    });
    if (values.help) {
      console.log(USAGE);
      process.exit(0);
    }
    return {
      rounds: count('rounds', values.rounds),
      seconds: count('seconds', values.seconds),
      cpuProfile: values['cpu-prof'],
      groups: values.only ? select(values.only.flatMap((names) => names.split(','))) : GROUPS,
    };
  } catch (error) {
    console.error(`${/** @type {Error} */ (error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

/**
 * @param {string} flag
 * @param {string} text
 */
function count(flag, text) {
  if (!/^[1-9]\d{0,2}$/.test(text)) throw new Error(`--${flag} takes a whole number from 1 to 999.`);
  return Number(text);
}

/** @param {string[]} names */
function select(names) {
  const known = GROUPS.flatMap(({ name, contenders }) => [name, ...contenders]);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`There is no group or contender "${unknown}".`);
  return GROUPS.map((group) => ({
    ...group,
    contenders: group.contenders.filter((name) => names.includes(name) || names.includes(group.name)),
  })).filter(({ contenders }) => contenders.length > 0);
}
