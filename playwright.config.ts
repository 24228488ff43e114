import { defineConfig } from '@playwright/test';
import { systemChromium } from './scripts/steps/test-tools.js';

export default defineConfig({
  testDir: 'e2e',
  forbidOnly: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 15_000 },
  reporter: 'list',
  use: {
    viewport: { width: 1440, height: 900 },
    permissions: ['clipboard-read', 'clipboard-write'],
    screenshot: 'only-on-failure',
    launchOptions: { executablePath: systemChromium(), args: ['--disable-gpu', '--disable-quic'] },
  },
});
