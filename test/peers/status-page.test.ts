// The status page in Chromium.
import { join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { setPassword } from '../../src/server/auth/password-file.js';
import { lacksProgram } from '../support/daemons.js';
import { ENDLESS } from '../support/listening.js';
import { mustRun } from '../support/peers.js';
import { useStatusPage } from '../support/status-page.js';

const MARKUP = '<img src=x onerror=alert(1)>"></pre><script>alert(2)</script>';

describe.skipIf(lacksProgram('chromium', 'chromium'))('in Chromium', () => {
  const site = useStatusPage(async (folder) => {
    await setPassword(join(folder, 'data', 'passwords'), 'ann', 'pw');
    return { 'hive.server2.authentication': 'FILE', [MARKUP]: MARKUP };
  });
  const connect = () => site.server.open({ user: 'ann', password: 'pw' });
  let browser: Browser;
  beforeAll(async () => {
    const executablePath = (await mustRun('which', ['chromium'])).trim();
    browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  });
  afterAll(() => browser?.close());

  /** `troubles` collects script errors, refusals by the content policy, and requests to anywhere else. */
  async function visit() {
    const page = await browser.newPage({ httpCredentials: { username: 'ann', password: 'pw' } });
    onTestFinished(() => page.close());
    const troubles = [];
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => troubles.push(message.text()));
    page.on('request', (request) => request.url().startsWith(site.page.url) || troubles.push(request.url()));
    await page.goto(site.page.url);
    return { page, troubles };
  }

  test('a statement appears by itself, and the button cancels it', async () => {
    const { page, troubles } = await visit();
    await page.getByText('Nothing is running.').waitFor();
    const failure = (await connect()).query(ENDLESS).catch((error) => error.message);
    await page.locator('#running tr', { hasText: ENDLESS }).getByRole('button', { name: 'Cancel' }).click();
    expect(await failure).toContain('cancelled by ann on the status page');
    await page.locator('#recent tr', { hasText: 'cancelled' }).getByRole('link').click();
    expect(await page.locator('#plan pre').textContent()).toContain('Aggregate');
    expect(troubles).toEqual([]);
  });

  test("users' text stays text on every page", async () => {
    const client = await connect();
    await client.query(`CREATE TABLE odd (\`${MARKUP}\` INT COMMENT '${MARKUP}') COMMENT '${MARKUP}'`);
    await client.query('INSERT INTO odd VALUES (1)');
    await client.query('CACHE TABLE odd');
    await client.call('SetClientInfo', {
      sessionHandle: client.sessionHandle,
      configuration: new Map([['ApplicationName', MARKUP]]),
    });
    await expect(client.query(`SELECT raise_error('${MARKUP}') FROM odd`)).rejects.toThrow();
    const { page, troubles } = await visit();
    const expectText = async (...places) => {
      for (const place of places) expect(await page.locator(place).textContent()).toContain(MARKUP);
      expect(await page.locator('main :is(img, script)').count()).toBe(0);
    };
    await expectText('#recent', '#sessions');
    expect(await page.locator('#cache tbody').textContent()).toMatch(/^default\.odd\d+ B/);
    await page.getByRole('link', { name: 'raise_error' }).click();
    await expectText('#statement', '#error');
    await page.getByRole('link', { name: 'Tables' }).click();
    await expectText('#tables', '#columns tbody');
    await page.getByRole('link', { name: 'Settings' }).click();
    await expectText('#changed');
    expect(troubles).toEqual([]);
  });

  test('it says when the server has gone', async () => {
    const { page } = await visit();
    expect(await page.getByText('Not updating').isVisible()).toBe(false);
    await site.page.close();
    await page.getByText('Not updating').waitFor();
  });
});
