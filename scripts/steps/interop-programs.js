// The real programs that `npm run test:interop` runs Keyward against: where each comes from, and where it is.
import { chmodSync, existsSync, lstatSync, mkdirSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { canUseApt, installWithApt } from './apt.js';
import { inFolders, onPath } from './on-path.js';
import { step } from './run.js';

/** @typedef {Record<string, string[]>} Packages The programs that the trials use, by the package that has them. */

/** @type {Packages} */
const DEBIAN = {
  postgresql: ['postgres', 'initdb', 'pg_ctl', 'pg_basebackup', 'pg_rewind', 'psql'],
  pgbouncer: ['pgbouncer'],
  'redis-server': ['redis-server', 'redis-cli'],
  systemd: ['systemd-analyze'],
  faketime: ['faketime'],
  openssl: ['openssl'],
  // conda-forge's build of Prometheus leaves promtool out.
  prometheus: ['promtool'],
};

/** @type {Packages} */
const CONDA_FORGE = {
  'valkey-server': ['valkey-server'],
  'docker-compose': ['docker-compose'],
  'meilisearch=1.5.1': ['meilisearch'],
  traefik: ['traefik'],
};

/** Outside the checkout, which may be in a home folder that the unprivileged users of some trials cannot enter. */
const CACHE = `/var/tmp/keyward-test-programs-${process.getuid?.()}`;

/** Debian keeps PostgreSQL's server programs off the PATH, in a folder for each version. */
const POSTGRESQL_VERSIONS = '/usr/lib/postgresql';

/**
 * The full path of one of the programs above. It throws if that is missing, so no trial is ever skipped.
 *
 * @param {string} name
 * @returns {string}
 */
export function program(name) {
  const found = find(name);
  if (found) return found;
  throw new Error(`The program ${name} is missing. "npm run test:interop" installs it.`);
}

/** Installs the programs that are missing. Where it cannot, it names them and ends this process. */
export function installInteropPrograms() {
  const fromDebian = incomplete(DEBIAN);
  if (fromDebian.length > 0 && canUseApt()) installWithApt(fromDebian);
  if (onPath('micromamba')) for (const name of incomplete(CONDA_FORGE)) installWithMicromamba(name);

  const problems = [
    ...describeMissing(DEBIAN, (name) => `Install Debian's package ${name}, or your system's equivalent.`),
    ...describeMissing(CONDA_FORGE, (name) => `Install micromamba, which gets ${name} from conda-forge.`),
  ];
  if (problems.length === 0) return;
  console.error(problems.join('\n'));
  process.exit(1);
}

/** @param {string} name */
function find(name) {
  const condaPackage = Object.keys(CONDA_FORGE).find((key) => CONDA_FORGE[key]?.includes(name));
  if (condaPackage) return inFolders(name, condaFolders(condaPackage)) ?? onPath(name);
  return inFolders(name, postgresqlFolders()) ?? onPath(name);
}

/** @param {string} name */
function condaFolders(name) {
  if (!existsSync(CACHE)) return [];
  // Anyone may make a folder in /var/tmp, and the trials would run what is in it.
  if (lstatSync(CACHE).uid !== process.getuid?.())
    throw new Error(`${CACHE} belongs to another user. Remove it, then run this again.`);
  return [path.join(CACHE, name, 'bin')];
}

function postgresqlFolders() {
  const versions = existsSync(POSTGRESQL_VERSIONS) ? readdirSync(POSTGRESQL_VERSIONS) : [];
  return versions
    .sort((a, b) => Number(b) - Number(a))
    .map((version) => path.join(POSTGRESQL_VERSIONS, version, 'bin'))
    .filter((folder) => existsSync(path.join(folder, 'postgres')));
}

/** @param {Packages} packages */
function incomplete(packages) {
  return Object.keys(packages).filter((name) => !packages[name]?.every(find));
}

/**
 * @param {Packages} packages
 * @param {(name: string) => string} advice
 */
function describeMissing(packages, advice) {
  return Object.entries(packages).flatMap(([name, programs]) =>
    programs.filter((each) => !find(each)).map((each) => `The program ${each} is missing. ${advice(name)}`),
  );
}

/**
 * Each package gets an environment of its own, so that their libraries cannot conflict.
 *
 * @param {string} name
 */
function installWithMicromamba(name) {
  mkdirSync(CACHE, { recursive: true });
  chmodSync(CACHE, 0o755);
  const folders = ['--root-prefix', path.join(CACHE, 'micromamba'), '--prefix', path.join(CACHE, name)];
  step(
    `Installing ${name} from conda-forge`,
    ['micromamba', 'create', '--yes', ...folders, '--override-channels', '--channel', 'conda-forge', name],
    { quiet: true },
  );
}
