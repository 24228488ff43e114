import { accessSync, constants, existsSync } from 'node:fs';
import path from 'node:path';
import { step } from './run.js';

/**
 * @param {string} program
 * @returns {string | undefined}
 */
export function onPath(program) {
  const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];
  return folders.map((folder) => path.join(folder, program)).find(isExecutable);
}

/** @param {string} file */
function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** @returns {string | undefined} A Chromium of the machine's own. Without one, Playwright uses its download. */
export function systemChromium() {
  return (
    process.env.CHROMIUM_PATH ?? ['chromium', 'chromium-browser', 'google-chrome'].map(onPath).find(Boolean)
  );
}

export async function installChromium() {
  const { chromium } = await import('@playwright/test');
  if (systemChromium() || existsSync(chromium.executablePath())) return;
  if (canUseApt()) installWithApt(['chromium', 'fonts-liberation']);
  else step('Installing Chromium', ['playwright', 'install', 'chromium']);
}

export function canUseApt() {
  return process.getuid?.() === 0 && onPath('apt-get') !== undefined;
}

/** @param {string[]} packages */
export function installWithApt(packages) {
  const options = { quiet: true, env: { DEBIAN_FRONTEND: 'noninteractive' } };
  step('Updating the package lists', ['apt-get', 'update'], options);
  step(
    `Installing ${packages.join(', ')}`,
    ['apt-get', 'install', '-y', '--no-install-recommends', ...packages],
    options,
  );
}
