import { defineConfig } from '@playwright/test';

export default defineConfig({
  outputDir: '../target/playwright',
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  use: {
    viewport: { width: 1440, height: 900 },
    actionTimeout: 20_000,
    // `cargo xtask` finds the system's browser, or installs it.
    launchOptions: { executablePath: process.env.CHROMIUM },
  },
  projects: [
    { name: 'tests', testDir: 'tests', fullyParallel: true, workers: 2 },
    { name: 'benches', testDir: 'benches', workers: 1 },
    { name: 'screenshot', testDir: 'tests', testMatch: 'screenshot.ts' },
  ],
  workers: 2,
});
