// The page in real Chromium.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { cantilever, workspace } from '../cli/command.ts';
import { BROWSER, launch, open } from './browser.js';
import { reportOn, savePage } from './support.ts';

describe.skipIf(!BROWSER)('the page', () => {
  let browser: Awaited<ReturnType<typeof launch>>;
  beforeAll(async () => {
    browser = await launch();
  });
  afterAll(() => browser?.close());

  test('has controls that work, shows the case that is clicked, and follows light and dark', async () => {
    const study = cantilever(
      { d: [-1, 0.1, 0.2, 0.3, 0.4], element: ['s3-2v', 'cbli3'], n: [2, 4] },
      {
        outputs: { w: 'tip.uz', area: 'pi * d ^ 2 / 4' },
        series: { along: { over: 's', count: 5, values: { uz: 'uz', T: 'T' } } },
      },
    );
    const { page, complaints } = await open(browser, savePage(await reportOn(study)));
    const figure = page.locator('figure').first();
    const words = () => figure.locator('.canvas svg text').allTextContents();
    const choose = (label, value) => figure.getByLabel(label, { exact: true }).selectOption({ label: value });

    await choose('y', 'area');
    await choose('panels', 'none');
    await choose('at n', '2');
    expect(await words()).toEqual(expect.arrayContaining(['area = pi * d ^ 2 / 4 against d', 'at n = 2', 'failed']));
    await figure.getByLabel('log y').check();
    expect(await words()).toContain('0.01');

    await choose('type', 'map');
    const cell = await figure.locator('[aria-label=rect] rect').nth(5).boundingBox();
    await page.mouse.click(cell.x + cell.width / 2, cell.y + cell.height / 2);
    expect(await page.locator('#command').textContent()).toContain('--set d=0.2 --set element=cbli3 --set n=2');
    expect(await page.locator('#case').textContent()).toMatch(/0\.031415927.*Deformed shape.*T against s/s);
    expect(await figure.locator('.tip').textContent()).toContain('Case 10');

    for (const type of ['scatter', 'histogram', 'lines']) await choose('type', type);
    const [saved] = await Promise.all([page.waitForEvent('download'), figure.getByText('Save SVG').click()]);
    expect(readFileSync(await saved.path(), 'utf8')).toMatch(/^<svg xmlns.*area/s);

    await page.locator('#problems').getByRole('button', { name: '3', exact: true }).click();
    expect(await page.locator('#case').textContent()).toMatch(/failed: .*d is -1/);

    const paper = () => figure.evaluate((node) => getComputedStyle(node).backgroundColor);
    expect(await paper()).toBe('rgb(255, 255, 255)');
    await page.emulateMedia({ colorScheme: 'dark' });
    await expect.poll(paper, { timeout: 30_000 }).toBe('rgb(26, 30, 35)');
    expect(await figure.innerHTML()).toContain('#56b4e9');
    expect(complaints).toEqual([]);
  });

  test('keeps a number on one line beside a long formula', async () => {
    const outputs = { small: '1.3431005e-8 * x', long: Array(30).fill('x').join(' + ') };
    const { page } = await open(browser, savePage(await reportOn({ parameters: { x: [1, 3] }, outputs })));
    const numbers = page.locator('aside td.number span');
    expect(await numbers.evaluateAll((spans) => spans.map((span) => span.getClientRects().length))).toEqual([1, 1, 1]);
  });

  test('keeps the names in a study and a case file as text, in the page, the SVG file and the CSV', async () => {
    const [tag, formula] = ['</script><b>x</b>&amp;', '=1+1'];
    const space = workspace({
      'rows.csv': `k,${tag},${formula}\n1,${tag},${formula}\n2,${formula},<img src=x>\n`,
      'study.yaml': `# ${tag}\nname: "=1+1 &lt; 'x'"\ncases: rows.csv\nparameters: { k: 1, w: ["${tag}", "${formula}"] }\noutputs: { f: "k * (w == '${formula}')" }\nplots:\n  p: { title: "${tag}", x: "${tag}", y: f, color: w }\n`,
    });
    expect((await space.arcsweep('run', 'study.yaml', '--out', 'out')).status).toBe(0);
    expect(space.lines('out/results.csv')[2]).toContain(`'${formula}`);
    expect(space.read('out/results.csv')).not.toMatch(/(^|,)"?=/m);

    for (const file of ['report.html', 'p.svg']) {
      const { page, complaints } = await open(browser, space.path(`out/${file}`));
      const found = await page.evaluate(() => ({
        markup: document.querySelectorAll('b, img, parsererror').length,
        texts: [...document.querySelectorAll('svg text')].map((text) => text.textContent),
        title: document.title,
      }));
      expect(found.markup).toBe(0);
      expect(found.texts).toEqual(expect.arrayContaining([tag, formula]));
      if (file === 'report.html') expect(found.title).toBe("=1+1 &lt; 'x' · arcsweep");
      expect(complaints).toEqual([]);
    }
  });
});
