// The record and libraries are those of a whole search by a released version, with screening and refinement.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { correctedSince } from '../../src/archive/format-1.js';
import { Layout } from '../../src/archive/layout.js';
import { readState } from '../../src/archive/record-reader.js';
import { summaryOf } from '../../src/search/summary.js';
import { rewriteLibraries } from '../../src/archive/libraries.js';
import { jobOf } from '../programs/support.js';
import { searchFolder } from '../support/search.js';
import { stored, STORED_FOLDER, storedSearch } from '../support/stored.js';
import { runWithoutTemporal } from '../support/without-temporal.js';

test('a record of format 1 gives the libraries and the summary that it gave then', () => {
  const search = storedSearch(stored('record.jsonl'));
  const layout = new Layout(search.folder, 'c');
  const state = readState(layout)!;
  rewriteLibraries(layout, state);
  const libraries = readdirSync(STORED_FOLDER).filter((file) => /\.(xyz|csv)$/.test(file));
  expect(libraries).toHaveLength(8);
  for (const file of libraries) expect(search.text(file), file).toBe(stored(file));
  expect(summaryOf(state)).toMatchObject({
    ...JSON.parse(stored('c_summary.json')),
    wall_seconds: expect.any(Number),
  });
});

test('a search of format 1 that was cut off in a round of screening goes on to its end', async () => {
  const record = stored('record.jsonl');
  const cut = record.slice(0, record.lastIndexOf('{"type":"screened"') + 40);
  const search = storedSearch(cut);
  const { exitCode, all } = await search.run();
  expect(exitCode, all).toBe(0);
  expect(all).toContain('Resuming the unfinished search');
  expect(search.events()[0].format).toBe(2);
  expect(search.text(`c.state/earlier/record-${search.events()[0].id}-format1.jsonl`)).toBe(cut);
  expect(search.text('c_all.xyz').slice(0, 2000)).toBe(stored('c_all.xyz').slice(0, 2000));
  const { matings, best } = JSON.parse(stored('c_summary.json'));
  expect(search.summary()).toMatchObject({ stop_reason: 'matings', matings, best: { energy: best.energy } });
});

test.each([1, 2])('a finished search of format %i takes a further stage, and repeats nothing', async (format) => {
  const file = (name: string) => stored(`../format-${format}/${name}`);
  const libraries = ['c_population.xyz', 'c_refined_population.xyz'];
  const search = searchFolder(`${file('search.in')}\nstage sp\njob single_point\nkeep 1\nend\n`, {
    'c.state/record.jsonl': file('record.jsonl'),
    ...Object.fromEntries(libraries.map((name) => [name, file(name)])),
  });
  const { jobs, state } = await runWithoutTemporal(search.folder);
  expect([jobs, state.reopenings]).toEqual([['c_sp_1/SinglePoint'], 1]);
  expect(libraries.map(search.text)).toEqual(libraries.map(file));
});

test('a series of format 1 gives the table that it gave then', async () => {
  const file = (name: string) => stored(`../series-1/${name}`);
  const records = ['g_free_Ni', 'g_n3', 'g_n4'].map((name) => [
    `${name}/${name}.state/record.jsonl`,
    file(`${name}.jsonl`),
  ]);
  const series = searchFolder(file('search.in'), {
    'g.state/series.jsonl': file('series.jsonl'),
    ...Object.fromEntries(records),
  });
  expect((await series.command('report')).exitCode).toBe(0);
  expect(series.text('g_series.csv')).toBe(file('g_series.csv'));
});

test.each([
  ['H2O 2', 'xtb', 'GFN-FF', "GFN-FF's bonds and charges"],
  ['H2O 2', 'xtb', 'GFN2', undefined],
  ['Ag 2', 'NWChem', 'HF/def2-SVP', 'core potentials'],
  ['Ag 2', 'NWChem', 'HF/def2-SVP\\necp\\nAg library def2-ecp\\nend', undefined],
  ['H2O 1', 'NWChem', 'MP2/def2-SVP', undefined],
  ['H2O 1', 'NWChem', 'HFexch 0.53 becke88 0.47 lyp 0.73 mp2 0.27/6-31G', 'double hybrids'],
])('what release 0.1.0 got wrong for %s on %s %s is known', (composition, program, method, wrong) => {
  const { calculation } = jobOf(`composition ${composition}\ncharge 0\nprogram ${program}\nmethod ${method}`, 'Opt');
  expect(correctedSince(calculation)).toBe(wrong);
});
