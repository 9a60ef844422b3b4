import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { alignVersions } from '../../src/report/align-versions.js';
import { renderHtml } from '../../src/report/html/render.js';
import { createBookshop } from '../support/bookshop.js';
import { createSandbox } from '../support/sandbox.js';
import { executablePath, launchBrowser } from './browser.js';
import { sampleFile, sampleReport } from './sample-report.js';

describe.skipIf(!executablePath && !process.env.CI)('the HTML report in Chromium', () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  beforeAll(async () => {
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  /** `trouble` gathers errors, policy violations, dialogs and every request but the page's own. */
  async function open(file, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
    onTestFinished(() => page.close());
    const url = pathToFileURL(file).href;
    const trouble = [];
    for (const event of ['console', 'pageerror', 'dialog']) page.on(event, (what) => trouble.push(String(what)));
    page.on('request', (request) => request.url() === url || trouble.push(request.url()));
    await page.goto(url);
    return { page, trouble };
  }

  const openReport = (report, options) =>
    open(
      createSandbox()
        .write({ 'r.html': renderHtml(report) })
        .path('r.html'),
      options,
    );
  const listShown = (page) => page.$$eval('.file:not([hidden])', (files) => files.map((file) => file.dataset.path));

  test('shows four versions side by side, filters, and works by keyboard in light and dark', async () => {
    const { sandbox, fork } = createBookshop();
    expect(fork.forkline('report', '--to', 'v3.0.0', '--out', '../report.html').status).toBe(0);
    const { page, trouble } = await open(sandbox.path('report.html'));
    if (process.env.REPORT_SCREENSHOT) {
      const box = await page.locator('.group-conflict').boundingBox();
      const clip = { x: 0, y: 0, width: 1280, height: box.y + box.height + 10 };
      await page.screenshot({ path: process.env.REPORT_SCREENSHOT, fullPage: true, clip });
    }

    const changes = page.locator('[data-path="src/checkout/total.ts"] .block.change');
    const [base, ours, theirs, result] = await changes.allTextContents();
    expect([base.trim(), theirs.trim()]).toEqual(['const post = FLAT_RATE;', 'const post = zoneRate(cart);']);
    expect(ours).toContain('onlyBooks');
    expect(result).toMatch(/<<<<<<< fork.*onlyBooks.*=======.*zoneRate/s);
    const boxes = await changes.evaluateAll((blocks) => blocks.map((block) => block.getBoundingClientRect().toJSON()));
    expect(new Set(boxes.map(({ top, bottom }) => `${top} ${bottom}`)).size).toBe(1);
    expect(new Set(boxes.map(({ left }) => left)).size).toBe(4);

    await page.keyboard.press('w');
    expect((await changes.first().boundingBox()).width).toBeGreaterThan(1.9 * boxes[0].width);

    await page.getByRole('button', { name: /^medium/ }).press('Space');
    await page.getByRole('button', { name: /^New/ }).press('Enter');
    expect(await listShown(page)).toEqual(['db/migrations/007-zones.sql', 'db/migrations/008-zone-rates.sql']);
    await page.keyboard.press('Escape');
    await page.getByRole('button', { name: /^src\/auth\// }).click();
    expect(await page.getByRole('status').textContent()).toBe('2 of 35 files: src/auth/');
    await page.keyboard.press('Escape');

    await page.keyboard.type('/total');
    expect(await listShown(page)).toEqual(['src/checkout/total.ts']);
    await page.keyboard.press('Enter');
    await page.keyboard.press('Enter');
    expect(await changes.first().isVisible()).toBe(false);
    await page.keyboard.press('Escape');
    const readFocus = () => page.evaluate(() => document.activeElement.closest('.file').dataset.path);
    await page.keyboard.press('j');
    expect(await readFocus()).not.toBe('src/checkout/total.ts');
    await page.keyboard.press('k');
    expect(await readFocus()).toBe('src/checkout/total.ts');

    const readRed = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    expect(await readRed()).toBeGreaterThan(200);
    await page.keyboard.press('t');
    expect(await readRed()).toBeLessThan(50);
    expect(trouble).toEqual([]);
  });

  test("upstream's text stays text, and the policy stops any other script", async () => {
    const text = `"'></code></pre></title></script><img id=planted src=x.png onerror=alert(1)>\x1b[2J`;
    const hunks = alignVersions({ base: ['a'], ours: ['b'], theirs: [text], result: [text] });
    const { page, trouble } = await openReport({
      ...sampleReport(text),
      comparisons: [{ path: text, hunks, absent: [] }],
    });
    expect(await page.locator('img, #planted').count()).toBe(0);
    expect(await page.locator('.side-theirs code').textContent()).toBe(text.replace('\x1b', '\\x1b'));
    expect(await page.locator('.group-resolver .badge').textContent()).toBe('resolver');
    expect(trouble).toEqual([]);

    const ran = await page.evaluate(() => {
      document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
      return 'ran' in window;
    });
    expect(ran).toBe(false);
  });

  test('1,000 files stay folded and searchable, and nothing overflows a narrow window', async () => {
    const files = Array.from({ length: 1000 }, (_, i) => sampleFile(`src/${'long-'.repeat(20)}${i % 30}/file${i}.ts`));
    const long = 'word'.repeat(60);
    const hunks = alignVersions({ base: ['a'], ours: [long], theirs: ['c'], result: [long] });
    const report = { ...sampleReport(long, files), comparisons: [{ path: long, hunks, absent: [] }] };
    const { page } = await openReport(report, { viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    expect(await page.locator('.group-updated').getAttribute('open')).toBe(null);
    expect(await page.locator('button.area').count()).toBeLessThanOrEqual(12);
    await page.getByRole('searchbox').fill('FILE999');
    expect(await page.getByText('file999.ts').isVisible()).toBe(true);
    await page.keyboard.press('Escape');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe('dark');
  });
});
