import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import type { SearchResults } from '../../src/search/results.js';
import { distance } from '../../src/chemistry/vectors.js';
import { readLibrary } from '../../src/formats/xyz.js';
import { writeResultFiles } from '../../src/report/write-results.js';
import { hasChromium, launchBrowser } from '../support/browser.js';
import { scratchFolder } from '../support/folders.js';
import {
  absorbingAt,
  measuredBandAt,
  pointOf,
  resultsOf,
  rowsOf,
  structure,
  WATER_DIMER,
  withStage,
  type Told,
} from './support.js';

const APART = WATER_DIMER.map((atom, i) => ({ ...atom, x: atom.x + (i < 3 ? 0 : 2) }));

const STORY: Told[] = [
  { energyHartree: -0.005, atoms: APART, frequenciesPerCm: [20, 1600], lowestFrequencyPerCm: 20 },
  { energyHartree: -0.007, operator: '2D' },
  { energyHartree: -0.01, operator: 'mating', parents: ['c_1', 'c_2'] },
  { energyHartree: -0.00995 },
  { outcome: 'failed', failure: { cause: 'scf', detail: 'SCF failed' } },
];

describe.runIf(hasChromium())('the report, in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  /** A page may raise no error and ask for nothing but itself. */
  async function open(results: SearchResults, prepare?: () => void) {
    const url = pathToFileURL(writeResultFiles(results, scratchFolder()).at(-1)!).href;
    const page = await browser.newPage({ offline: true, viewport: { width: 1300, height: 800 } });
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && !prepare && faults.push(message.text()));
    page.on('request', (request) => request.url() !== url && faults.push(request.url()));
    onTestFinished(async () => {
      const text = (await page.locator('main').innerHTML()).replace(/<canvas[^>]*>/, ''); // 3Dmol names it "undefined".
      await page.close();
      expect(faults).toEqual([]);
      expect(text.match(/.{0,80}(NaN|Infinity|undefined|null).{0,20}/)?.[0]).toBeUndefined();
    });
    if (prepare) await page.addInitScript(prepare);
    await page.goto(url);
    return page;
  }

  const column = (page: Page, number: number) => page.locator(`#ranking tbody td:nth-child(${number})`).allInnerTexts();

  async function download(page: Page, selector: string) {
    const [file] = await Promise.all([page.waitForEvent('download'), page.press(selector, 'Enter')]);
    return { name: file.suggestedFilename(), path: await file.path() };
  }

  /** What the 3D view shows, once a frame has been drawn. */
  const picture = (page: Page) =>
    page.evaluate<string>(
      `new Promise((drawn) => requestAnimationFrame(() => drawn(document.querySelector('#viewer canvas').toDataURL())))`,
    );

  it('ties table, viewer and figures together, by keyboard alone', async () => {
    const page = await open(resultsOf(STORY));
    expect(await column(page, 2)).toEqual(['c_3', 'c_2', 'c_1']);
    expect(await column(page, 4)).toEqual(['0.00', '1.88', '3.14']);
    expect(await page.textContent('#hydrogen-bond-count')).toBe('Hydrogen bonds (1)');
    expect(await page.getAttribute('#ancestry svg', 'aria-label')).toBe(
      'c_1 by 3D; c_2 by 2D; c_3 by mating, c_1, c_2',
    );
    const first = await picture(page);

    for (let i = 0; i < 3; i++) await page.keyboard.press('Tab');
    await page.keyboard.press('End');
    expect(await page.textContent('#selected')).toBe('3. c_1');
    expect(await page.textContent('#hydrogen-bond-count')).toBe('Hydrogen bonds (0)');
    expect(await picture(page)).not.toBe(first);
    await page.keyboard.press('Home');
    expect(await picture(page)).toBe(first);

    await page.press('#hydrogen-bonds', 'Space');
    const bare = await picture(page);
    expect(bare).not.toBe(first);
    await page.press('#viewer', 'ArrowRight');
    const turned = await picture(page);
    expect(turned).not.toBe(bare);
    await page.press('#animate', 'Space');
    await expect
      .poll(async () => new Set([turned, await picture(page), await picture(page)]).size, { timeout: 60_000 })
      .toBe(3);
    await page.press('#animate', 'Space');
    expect(await picture(page)).toBe(turned);

    await page.press('#ranking th:nth-child(8) button', 'Enter');
    expect((await column(page, 2))[0]).toBe('c_1');
    await page.selectOption('#unit', 'kJ/mol');
    expect((await column(page, 4))[0]).toBe('13.13');
    await page.fill('#find', 'C_2');
    expect(await column(page, 2)).toEqual(['c_2']);
  });

  it('saves structures and figures, and tries other resolutions', async () => {
    const page = await open(resultsOf(STORY));
    const xyz = await download(page, '#save-xyz');
    const [saved] = readLibrary(xyz.path);
    expect([xyz.name, saved.energyHartree]).toEqual(['c_3.xyz', -0.01]);
    expect(saved.atoms.map((atom, i) => distance(atom, WATER_DIMER[i]))).toEqual(Array(6).fill(0));
    expect(readFileSync((await download(page, '#save-png')).path, 'latin1')).toMatch(/^.PNG/);
    expect(readFileSync((await download(page, '[data-save=levels]')).path, 'utf8')).toMatch(/^<svg xmlns.*c_3/);

    expect(await page.textContent('#resolutions-note')).toContain('keep 3 of 4');
    await page.fill('#energy-resolution', '1e-5');
    await page.keyboard.press('Enter');
    expect(await page.textContent('#resolutions-note')).toContain('keep 4 of 4');
    await page.selectOption('#zoom', 'all');
    await page.click('#levels text:has-text("c_2")');
    expect(await page.textContent('#selected')).toBe('2. c_2');
    expect(await page.textContent('#close-up-heading')).toBe('Close-up of c_2');

    expect(await page.textContent('#failures')).toMatch(/SCF did not converge: 1 candidate.*c_5: SCF failed/);
    expect(await page.textContent('#methods')).toContain('cluster-search 1.2.3 (classic strategy, seed 7)');
    expect(await page.textContent('footer')).toContain('University of Pittsburgh');
  });

  it('keeps names and comments as text', async () => {
    const markup = `</script><!-- style --><img src=x onerror="document.title=1">$& &amp;`;
    const told: Told[] = [
      { name: markup, comment: markup, operator: markup, parents: [markup] },
      { outcome: 'failed', failure: { cause: 'abort', detail: markup } },
    ];
    const page = await open(resultsOf(told, 'name a<b>&c'));
    expect(await column(page, 2)).toEqual([markup]);
    for (const part of ['#details', '#failures', '#operators']) expect(await page.textContent(part)).toContain(markup);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.title()).toBe('a<b>&c: (H2O)2');
  });

  it('holds only the rows in sight of 5,000 minima, and reaches the last', async () => {
    const minima = Array.from({ length: 5000 }, (_, i) => ({ energyHartree: i * 2e-5, repulsionHartree: i % 97 }));
    // They all have one geometry, so only their repulsion energies may tell them apart.
    const page = await open(resultsOf(minima, 'repulsion_resolution 0.05'));
    await page.press('#ranking', 'End');
    expect(await page.textContent('#selected')).toBe('5000. c_5000');
    const [row, frame] = await Promise.all(['#rank-5000', '#scroller'].map((part) => page.locator(part).boundingBox()));
    expect(Math.abs(row!.y + row!.height - frame!.y - frame!.height)).toBeLessThan(3);
    expect(await page.locator('body *').count()).toBeLessThan(1500);
  });

  it('opens on the last stage, and shows how the ranks moved', async () => {
    const search = resultsOf(
      [0, 1, 2, 3, 4, 5].map((i) => ({ energyHartree: i / 1000 })),
      'repulsion_resolution 0.05',
    );
    const dft = withStage(search, 'dft', [{ energyHartree: -9.999 }, 1, null, { energyHartree: -10 }]);
    const points = [{ energyHartree: -20.001 }, { energyHartree: -20 }];
    const results = withStage(dft, 'cc', points, { job: 'single_point', minimaOf: 'dft' });
    const page = await open({ ...results, warnings: ['The winner came from the edge of <b>a cut.'] });
    expect(await page.innerText('#warnings')).toBe('The winner came from the edge of <b>a cut.');
    expect(await page.locator('#level option').allInnerTexts()).toEqual([
      'Search: TIP4P (built in)',
      'Stage dft: DFT (xtb)',
      'Stage cc: CC (xtb) // DFT (xtb)',
    ]);
    expect(await page.getAttribute('#ancestry svg', 'aria-label')).toBe(
      'c_4 by 3D; c_dft_4 by dft, c_4; c_cc_1 by cc, c_dft_4',
    );
    expect(await page.innerText('#stage-rows tr')).toMatch(/the 4 lowest in E\s+4 of 6\s+1\s+1\s+4\s*edge$/);

    const chosen = () => page.locator('#ranks g[fill="#c75300"] title').allTextContents();
    expect(await chosen()).toEqual(['c_4', 'c_dft_4', 'c_cc_1']);
    const middleOf = async (selector: string) => {
      const { y, height } = (await page.locator(selector).boundingBox())!;
      return y + height / 2;
    };
    const [taken, cut, leftOut] = await Promise.all(
      ['text:text-is("c_4")', '.cut', 'text:text-is("c_5")'].map((part) => middleOf(`#ranks ${part}`)),
    );
    expect([taken < cut, cut < leftOut]).toEqual([true, true]);
    for (const kind of ['merged', 'lost']) expect(await page.locator(`#ranks .${kind}:not([d=""])`).count()).toBe(1);

    await page.click('#ranks text:text-is("c_2")');
    expect(await page.textContent('#selected')).toBe('2. c_2');
    expect(await chosen()).toEqual(['c_2', 'c_dft_1', 'c_cc_2']);
    await page.selectOption('#level', { index: 1 });
    expect(await column(page, 2)).toEqual(['c_dft_4', 'c_dft_1']);
    expect(await page.textContent('#spectra-note')).toContain('No structure has IR intensities');
  });

  it('ranks the isomers by a measured spectrum, and again when the scale is changed', async () => {
    const [markup, file] = ['<img src=x>', measuredBandAt(3420, '<i>&amp;.txt')];
    const told = [absorbingAt(3600), absorbingAt(3420, { name: markup, energyHartree: 0.001 })];
    const page = await open(resultsOf(told, `ir_measured ${file}`));
    const matches = () => page.locator('#match-rows tr').allInnerTexts();
    expect(await matches()).toEqual([
      expect.stringContaining(`1\t${markup}\t1.000`),
      expect.stringContaining('2\tc_1\t−0.064'),
    ]);
    expect(await page.textContent('#match-note')).toContain(
      "<i>&amp;.txt was read as absorbance. The match is Pearson's r over 3200–3700",
    );
    expect(await page.locator('img').count()).toBe(0);
    await page.click('#match-rows tr');
    expect(await page.textContent('#selected')).toBe(`2. ${markup}`);

    const enter = async (field: string, value: string) => {
      await page.fill(field, value);
      await page.keyboard.press('Enter');
    };
    await enter('#ir-scale', '0.95');
    expect((await matches())[0]).toContain('c_1\t1.000');
    await page.click('#isomer-spectra text:text-is("c_1")');
    const [band, measured] = await Promise.all(
      ['.isomer', '.measured'].map((part) => page.locator(`#spectrum ${part}`).boundingBox()),
    );
    expect(Math.abs(band!.y - measured!.y)).toBeLessThan(4);
    await enter('#ir-width', '0');
    expect(await page.inputValue('#ir-width')).toBe('20');
    await enter('#ir-width', '10');
    await enter('#ir-from', '1500');
    const saved = rowsOf(readFileSync((await download(page, '#save-spectrum')).path, 'utf8'));
    // A Gaussian of area 80 and width 10 is 7.515 high.
    expect(saved.find((row) => row['wavenumber/cm-1'] === '1520')).toMatchObject({
      isomer: expect.stringMatching(/^7.515/),
      measured: '',
    });
  });

  it('shows what screening did, and no count of finds that screening would falsify', async () => {
    const results = resultsOf(STORY);
    const lowest = [{ energyHartree: -0.01, visits: 9, independentVisits: 4 }];
    const screening = {
      trials: 200,
      lowest,
      yields: { twist: { trials: 200, gains: 50 } },
      sameLevel: true,
      calculation: results.search.calculation,
    };
    const page = await open({ ...results, screening });
    expect(await page.textContent('#ranking thead')).not.toContain('Found');
    expect(await page.innerText('#operators')).toMatch(/twist\s+200\s+50 \(25%\)/);
    expect(await page.textContent('#verdict')).toContain('9 of 200 screening trials');
    expect(await page.textContent('#methods')).toContain('200 were screening trials with TIP4P');
  });

  it('shows the failures of a search without a minimum', async () => {
    const page = await open(resultsOf(STORY.slice(4)));
    expect(await page.isVisible('#empty')).toBe(true);
    expect(await page.textContent('#failures')).toContain('SCF failed');
  });

  it('shows a single atom from a library, with every test off, in a browser without WebGL', async () => {
    const atom = pointOf(
      { atoms: structure('Ar 0 0 0'), frequenciesPerCm: null, lowestFrequencyPerCm: null, lowestMode: null },
      'old',
    );
    const input = 'composition Ar 1\nmethod LJ\nenergy_resolution -inf\nrepulsion_resolution -1\nnfreq_cutoff -inf';
    const page = await open(resultsOf([], input, [atom]), () => {
      for (const canvas of [HTMLCanvasElement, OffscreenCanvas])
        Object.assign(canvas.prototype, { getContext: () => null });
    });
    expect(await column(page, 7)).toEqual(['Kh']);
    expect(await page.textContent('#viewer')).toContain('needs WebGL');
    expect(await page.isDisabled('#animate')).toBe(true);
  });
});
