import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { readLibrary } from '../../src/formats/xyz.js';
import { hasChromium, launchBrowser } from '../support/browser.js';
import { gatedXtb, isAlive, repeats } from '../support/gate.js';
import { searchFolder, until } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { rowsOf } from './support.js';

const argon = (sizes: string) =>
  `name a<b>\ncomposition Ar ${sizes}\ncharge 0\nprogram builtin\nmethod LJ\nstrategy adaptive\nscreen_trials 4\n3D 1\nmatings 1\nseed 1\nparallel 1\n`;

test('a series of sizes gives the known energies and their differences, and a wider range runs only the new size', async () => {
  const series = searchFolder(argon('3-4'));
  expect(await series.run()).toMatchObject({ exitCode: 0, stderr: '' });
  const record = series.text('a<b>_n4/a<b>_n4.state/record.jsonl');
  const origins = (size: number) =>
    readLibrary(join(series.folder, `a<b>_n${size}/a<b>_n${size}_all.xyz`))
      .map(({ comment }) => comment)
      .join('\n');
  expect(origins(3)).toMatch(/Build[^]*From a<b>_n4_/);
  expect(origins(4)).toMatch(/From a<b>_n3_[^]*Build/);

  series.write('search.in', argon('3-5'));
  expect((await series.run()).stdout).toContain('stay as they are');
  expect(series.text('a<b>_n4/a<b>_n4.state/record.jsonl')).toBe(record);
  const csv = series.text('a<b>_series.csv');
  expect(csv).toMatch(/^composition,charge,multiplicity,name,E\/Eh,/);
  // The energies are those of Wales and Doye, J. Phys. Chem. A 1997, 101, 5111.
  const columns = ['E/Eh', 'binding_per_unit_E/epsilon', 'stepwise_E/epsilon', 'second_difference_E/epsilon'];
  expect(
    rowsOf(csv).map((row) => [
      row.composition,
      ...columns.map((column) => row[column] && Number(row[column]).toFixed(5)),
    ]),
  ).toEqual([
    ['Ar 3', '-3.00000', '-1.00000', '', ''],
    ['Ar 4', '-6.00000', '-1.50000', '-3.00000', '-0.10385'],
    ['Ar 5', '-9.10385', '-1.82077', '-3.10385', ''],
  ]);
  expect(series.summary()).toMatchObject({ seed: 1, stop_reason: 'matings', matings: 1 });
  expect(await series.status()).toMatchObject({ state: 'finished', done: 4, total: 4 });
  series.write('search.in', argon('3-5').replace('LJ', 'LJ epsilon=2'));
  expect(await series.run()).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/search.in:5: .*reoptimize 1/),
  });
  if (!hasChromium()) return;

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ offline: true });
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  await page.goto(pathToFileURL(join(series.folder, 'a<b>_report.html')).href);
  const stepwise = () => page.locator('#series tbody td:nth-child(8)').allInnerTexts();
  expect(await stepwise()).toEqual(['–', '−3.000', '−3.104']);
  expect(await page.locator('h1').innerText()).toBe('Ar3 to Ar5\na<b>');
  expect(await page.locator('#pictures circle').count()).toBe(3 + 4 + 5);
  expect(await page.locator('section:visible .curve').count()).toBe(4);
  await page.selectOption('#quantity', 'H');
  expect(await stepwise()).not.toContain('−3.000');
  const [file] = await Promise.all([page.waitForEvent('download'), page.click('[data-save="stepwise"]')]);
  expect(file.suggestedFilename()).toMatch(/_stepwise.svg$/);
  expect(await page.locator('main').innerHTML()).not.toMatch(/NaN|Infinity|undefined|null/);
  await page.locator('#series a').last().click();
  await expect.poll(() => page.locator('h1').innerText(), { timeout: 60_000 }).toMatch(/^Ar5\n/);
  expect(faults).toEqual([]);
});

test.runIf(hasProgram('mopac'))(
  'a series of multiplicities ranks them all, and skips one that does not fit',
  async () => {
    const series = searchFolder(
      'composition O 2\ncharge 0\nmultiplicity 1 2 3\nprogram MOPAC\nmethod PM7\n3D 1\nmatings 0\nseed 1\n',
    );
    const { exitCode, stdout } = await series.run();
    expect(exitCode).toBe(0);
    expect(stdout).toContain('Skipped O2 with multiplicity 2, which does not fit its 16 electrons.');
    const rows = rowsOf(series.text('c_series.csv'));
    // The ground state of dioxygen is a triplet.
    expect(rows.map(({ multiplicity }) => multiplicity)).toEqual(['3', '1']);
    expect(Number(rows[1]['above_lowest_spin_E/(kcal/mol)'])).toBeCloseTo(
      627.5095 * (Number(rows[1]['E/Eh']) - Number(rows[0]['E/Eh'])),
      3,
    );
    expect(series.summary().best).toEqual({ name: rows[0].name, energy: Number(rows[0]['E/Eh']) });
  },
);

test.runIf(hasProgram('xtb'))(
  'one pause, resume and stop steer all searches, and a killed series repeats no job',
  async () => {
    const input =
      'composition H2O 2-4\ncharge 0\nprogram xtb\nmethod GFN2\n3D 1\nmatings 0\nseed 1\nparallel 1\nseries_seeds 1\n';
    const series = searchFolder(input);
    const xtb = gatedXtb('c_n3_1/Opt1');
    const first = series.run(xtb.env);
    const { pid } = await xtb.launched('c_n3_1/Opt1');
    expect((await series.command('pause')).exitCode).toBe(0);
    first.kill('SIGKILL');
    await first;
    const phases = async () => (await series.status()).searches.map(({ phase }) => phase);
    expect(await phases()).toEqual(['finished', 'held', 'first turn', 'waiting']);

    series.write('search.in', input.replace('GFN2', 'GFN1'));
    expect(await series.run(xtb.env)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('method changed from GFN2 to GFN1'),
    });
    series.write('search.in', input);
    const second = series.run(xtb.env, '-v', '1');
    await until(() => second.printed().includes('Adopted'));
    expect((await series.status()).searches[2].status.paused).toBe(true);
    expect((await series.command('stop', '--now')).exitCode).toBe(0);
    expect((await second).exitCode).toBe(0);
    expect(isAlive(pid)).toBe(false);
    expect(repeats(xtb.jobs())).toEqual([]);
    expect(series.summary().stop_reason).toBe('stopped');
    expect(rowsOf(series.text('c_series.csv')).map(({ marks }) => marks)).toEqual(['stopped', 'stopped', 'not begun']);
    expect(existsSync(join(series.folder, 'c_n2/c_n2_report.html'))).toBe(true);
  },
);
