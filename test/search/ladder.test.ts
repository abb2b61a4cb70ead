import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Entry } from '../../src/chemistry/entry.js';
import type { Structure } from '../../src/chemistry/geometry.js';
import { distance } from '../../src/chemistry/vectors.js';
import { formatEntry } from '../../src/formats/xyz.js';
import { epilogue } from '../../src/report/terminal/epilogue.js';
import { Descent } from '../../src/search/descent.js';
import { progressOf } from '../../src/search/progress.js';
import { statusOf } from '../../src/search/status.js';
import { gatedXtb } from '../support/gate.js';
import { searchFolder } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { runWithoutTemporal } from '../support/without-temporal.js';

const LJ7 = 'program builtin\ncomposition Ar 7\ncharge 0\nenergy_window -1\nseed 1\n3D 40\nmatings 2\n';
/** The four minima of LJ7, from Hoare and Pal. */
const MINIMA = [-16.505384, -15.935043, -15.593211, -15.53306];

const stage = (name: string, ...lines: string[]) => `stage ${name}\n${lines.join('\n')}\nend\n`;
const deep = (...lines: string[]) => stage('deep', 'method LJ epsilon=2', ...lines);
const SQUEEZED = stage('sp', 'method LJ sigma=1.15', 'job single_point');

function lennardJones(atoms: Structure, sigma: number) {
  const pairs = atoms.flatMap((a, i) => atoms.slice(0, i).map((b) => (sigma / distance(a, b)) ** 6));
  return pairs.reduce((sum, sixth) => sum + 4 * (sixth ** 2 - sixth), 0);
}

function ladder(base = LJ7) {
  const search = searchFolder(base);
  const run = (rest: string, options?: Parameters<typeof runWithoutTemporal>[1]) => {
    search.write('search.in', base + rest);
    return runWithoutTemporal(search.folder, options);
  };
  const backups = () => readdirSync(search.folder).filter((file) => file.startsWith('c_backup_'));
  const energies = (library: string) => search.library(library).map(({ energyHartree }) => energyHartree!);
  return { ...search, run, backups, energies };
}

const closeTo = (values: number[], factor = 1) => values.map((value) => expect.closeTo(factor * value, 5));
const candidatesOf = (jobs: string[]) => [...new Set(jobs.map((job) => job.split('/')[0]))];

describe('a ladder of stages', () => {
  test('keep and window cut the level before, and the narrower one holds', async () => {
    const search = ladder();
    const { results } = await search.run(deep('keep 3', 'window 0.95') + stage('b', 'keep 3', 'window 1.2'));
    expect(search.energies('population')).toEqual(closeTo(MINIMA));
    expect(search.energies('deep_population')).toEqual(closeTo(MINIMA.slice(0, 3), 2));
    expect(search.energies('b_population')).toEqual(closeTo(MINIMA.slice(0, 2)));
    expect(results.stages.map(({ cut }) => cut)).toMatchObject([
      { from: 'search', offered: 4, taken: 3, nextAboveBestHartree: expect.closeTo(MINIMA[3] - MINIMA[0], 5) },
      { from: 'deep', offered: 3, taken: 2 },
    ]);
    expect(results.refined?.fileRoot).toBe('c_b');
    expect(search.summary()).toMatchObject({
      best: { name: 'c_b_1' },
      stages: [{ done: 3 }, { done: 2 }],
      warnings: [],
    });
  });

  test('structures that become one merge, and the next stage has it once', async () => {
    // At this depth the two highest minima lie within the energy resolution.
    const { results, jobs } = await ladder().run(
      `repulsion_resolution -1\n${stage('flat', 'method LJ epsilon=0.001')}${deep()}`,
    );
    expect(results.stages[0].handovers.map(({ outcome, members }) => [outcome, ...members])).toEqual([
      ...[1, 2, 3].map((number) => ['minimum', `c_flat_${number}`]),
      ['merged', 'c_flat_3'],
    ]);
    expect(jobs.filter((job) => job.startsWith('c_flat_4'))).toEqual(['c_flat_4/Opt']);
    expect(results.stages[1].cut.taken).toBe(3);
  });

  test('the twin of a saddle point ends where the branches of that saddle point do', () => {
    const descent = new Descent();
    for (const name of ['c_a_1', 'c_a_1n', 'c_a_1p']) descent.add({ name, comment: 'A c_7' });
    descent.add({ name: 'c_a_10', comment: 'A c_8' });
    descent.addDuplicate({ name: 'c_a_1p', comment: 'A c_7 == c_a_1n' });
    descent.addDuplicate({ name: 'c_a_2', comment: 'A c_9 == c_a_1' });
    expect(new Set(descent.endsOf('c_a_2'))).toEqual(new Set(['c_a_1', 'c_a_1n']));
  });

  test('single points keep the geometry and the thermal terms of the last stage that optimised', async () => {
    const search = ladder();
    const { results, printed } = await search.run(deep() + SQUEEZED + stage('last', 'job single_point', 'keep 1'));
    const [minima, squeezed, last] = results.stages;
    for (const { parents, atoms, energyHartree, frequenciesPerCm } of squeezed.population) {
      const parent = minima.population.find(({ name }) => name === parents[0])!;
      expect({ atoms, frequenciesPerCm }).toEqual({ atoms: parent.atoms, frequenciesPerCm: parent.frequenciesPerCm });
      expect(energyHartree).toBeCloseTo(lennardJones(atoms, 1.15), 8);
    }
    expect([squeezed.population.length, last.minimaOf]).toEqual([4, 'deep']);
    expect(search.library('last_population')[0].comment).toMatch(/^Last c_sp_\d \(minimum of deep\)$/);
    expect(printed).not.toMatch(/^c_sp_\d: ## Viable/m);
    const thermal = ({ best }: (typeof results.stages)[number]) => best!.freeEnergyHartree! - best!.energyHartree;
    expect(thermal(last)).toBeCloseTo(thermal(squeezed), 9);
  });

  test('a winner from the edge of a cut is warned of, until the cut leaves nothing out', async () => {
    const search = ladder();
    const cut = (keep: number) => deep(`keep ${keep}`) + SQUEEZED;
    const { results } = await search.run(cut(2));
    // Squeezing punishes the compact bipyramid more than the capped octahedron.
    const [first, second] = results.search.population.map(({ atoms }) => lennardJones(atoms, 1.15));
    expect(second).toBeLessThan(first);
    expect(results.stages.map(({ cut }) => cut.winner)).toMatchObject([
      { rank: 2, isAtEdge: true },
      { rank: 2, isAtEdge: false },
    ]);
    expect(search.summary().warnings).toEqual([
      expect.stringMatching(/edge of the cut of stage deep.*number 2 of the 2/),
    ]);
    expect(epilogue(results, search.folder, 'search.in')).toContain(`WARNING: ${results.warnings[0]}`);
    expect((await search.run(cut(4))).results.warnings).toEqual([]);
  });

  test('rank_by G decides the cut, the order and the best, in later stages too', async () => {
    // At 100 K the entropy of argon's looser isomers outweighs their energy.
    const search = ladder(
      `${LJ7.replace('energy_window -1', 'energy_resolution 1e-7')}method LJ epsilon=0.000379 sigma=3.4\ntemperature 100\n`,
    );
    const byG = stage('g', 'job single_point', 'rank_by G', 'keep 2');
    const { results } = await search.run(byG + stage('next', 'job single_point', 'keep 1'));
    const [byEnergy, [g, next]] = [results.search.population, results.stages];
    // The pentagonal bipyramid is lowest in energy, and its symmetry number of 10 costs it kT ln 10.
    expect(g.handovers.map(({ parent }) => parent)).not.toContain(byEnergy[0].name);
    const [best, runnerUp] = search.library('g_population');
    expect(best.energyHartree).toBeGreaterThan(runnerUp.energyHartree!);
    expect([g.rankedBy, g.best?.name, next.rankedBy, next.handovers[0].parent]).toEqual([
      'G',
      best.name,
      'G',
      best.name,
    ]);
    expect(search.summary().best.energy).toBe(best.energyHartree);
  });

  test('without frequencies G gives way to E, and the results say so', async () => {
    const search = ladder(LJ7.replace('matings 2', 'matings 0'));
    await search.run('');
    rmSync(join(search.folder, 'c.state'), { recursive: true });
    const { results } = await search.run(stage('g', 'job single_point', 'rank_by G'));
    expect(results.stages[0]).toMatchObject({ rankBy: 'G', rankedBy: 'E', best: { freeEnergyHartree: null } });
    expect(results.warnings).toEqual([expect.stringContaining('went by E in place of G')]);
  });

  test("a stage's own processors and parallel decide how many of its candidates are in flight", async () => {
    const search = ladder();
    const input = `processors 4\n${deep('processors 3')}${stage('b', 'processors 1')}${stage('d', 'parallel 5')}`;
    const inFlight = [];
    for (const suspendAt of ['c_deep_1', 'c_b_1', 'c_d_1']) {
      const { state } = await search.run(input, { suspendAt, cores: 7 });
      inFlight.push([progressOf(state).phase, statusOf(state, []).slots]);
    }
    expect(inFlight).toEqual([
      ['deep', 2],
      ['b', 7],
      ['d', 5],
    ]);
  });
});

describe('an input whose stages have changed', () => {
  test.each(['', 'restart 0\n'])('runs only what is new in a finished search, with %j', async (restart) => {
    const search = ladder(LJ7 + restart);
    const { results: first } = await search.run('');
    expect(candidatesOf((await search.run(deep('keep 1'))).jobs)).toEqual(['c_deep_1']);
    expect((await search.run(deep('keep 1') + SQUEEZED)).jobs).toEqual(['c_sp_1/SinglePoint']);
    const { jobs, results } = await search.run(`matings 0\n${deep('keep 2')}${SQUEEZED}`);
    expect(candidatesOf(jobs)).toEqual(['c_deep_2', 'c_sp_2']);
    expect(results.search).toEqual(first.search);
    expect([search.summary().matings, search.backups()]).toEqual([2, []]);
  });

  test('searches on where nothing or more than the stages changed, and repeats no stage', async () => {
    const search = ladder();
    const flat = `repulsion_resolution -1\n${stage('flat', 'method LJ epsilon=0.001')}`;
    await search.run(flat);
    for (const input of [flat, `matings 3\n${flat}${deep('keep 1')}`]) {
      const { jobs, results } = await search.run(input);
      expect(jobs[0]).toMatch(/^c_\d+\/Opt/);
      expect(jobs.filter((job) => job.includes('flat'))).toEqual([]);
      expect(results.stages[0].handovers.map(({ outcome }) => outcome)).toEqual([
        'minimum',
        'minimum',
        'minimum',
        'merged',
      ]);
    }
  });

  test.each(['', 'matings 3\n'])('sets aside another method and the single points on it, with %j', async (more) => {
    const search = ladder();
    await search.run(stage('first', 'keep 2') + deep() + SQUEEZED);
    const before = ['c_deep_population.xyz', 'c_sp_viable.xyz'].map(search.text);
    const { jobs, printed } = await search.run(
      more + stage('first', 'keep 2') + stage('deep', 'method LJ epsilon=3') + SQUEEZED,
    );
    expect(candidatesOf(jobs).filter((name) => /^c_\D/.test(name))).toEqual([
      'c_deep_3',
      'c_deep_4',
      'c_sp_3',
      'c_sp_4',
    ]);
    expect(search.energies('deep_viable')).toEqual(closeTo(MINIMA.slice(0, 2), 3));
    expect(printed).toMatch(/WARNING: .*stage deep were made with method LJ epsilon=2 \(now LJ epsilon=3\)/);
    const [backup] = search.backups();
    expect(['c_deep_population.xyz', 'c_sp_viable.xyz'].map((file) => search.text(join(backup, file)))).toEqual(before);
  });

  test('does not take a structure again under the name of a lower twin', async () => {
    const search = ladder();
    await search.run(deep('keep 1'));
    // With its energy raised a little, the best gives way to the next copy that the builds find.
    const raised = (entry: Entry) => ({ ...entry, energyHartree: entry.energyHartree! + 1e-6 });
    for (const library of ['population', 'converged'])
      search.write(`c_${library}.xyz`, search.library(library).map(raised).map(formatEntry).join(''));
    const [{ name }] = search.library('population');
    const { jobs, results } = await search.run(`build 1\n${deep('keep 1')}`);
    expect(results.search.population[0].name).not.toBe(name);
    expect(jobs.filter((job) => job.includes('deep'))).toEqual([]);
    expect(results.stages[0].handovers).toMatchObject([{ rank: 1, outcome: 'minimum', members: ['c_deep_1'] }]);
  });

  test('does not mix single points at the geometries of two levels', async () => {
    const search = ladder();
    await search.run(SQUEEZED);
    await search.run(stage('wide', 'method LJ sigma=1.15', 'keep 1') + SQUEEZED);
    expect(search.energies('sp_population')).toEqual(closeTo([MINIMA[0]]));
  });

  test('keeps a stage that is taken out for when it returns, until restart 0', async () => {
    const search = ladder();
    await search.run(deep('keep 2'));
    expect((await search.run('')).results).toMatchObject({
      stages: [],
      summary: { best: { energy: closeTo(MINIMA)[0] } },
    });
    const { jobs, results } = await search.run(deep('keep 2', 'rank_by E'));
    expect([jobs, results.stages[0].best?.freeEnergyHartree]).toEqual([[], expect.any(Number)]);
    await search.run('');
    await search.run('restart 0\n');
    expect(readdirSync(search.folder).filter((file) => file.includes('deep'))).toEqual([]);
    expect(readdirSync(join(search.folder, search.backups()[0]))).toContain('c_deep_population.xyz');
  });

  test('takes the population as its user has edited it, and makes no matings', async () => {
    const search = ladder(`${LJ7}restart 0\n`);
    await search.run('');
    search.write('c_population.xyz', search.library('population').slice(1).map(formatEntry).join(''));
    expect(candidatesOf((await search.run(deep('keep 1'))).jobs)).toEqual(['c_deep_1']);
    expect(search.energies('deep_population')).toEqual(closeTo([MINIMA[1]], 2));
  });

  test('goes on in an unfinished search, which refuses only another level under a name in use', async () => {
    const search = ladder();
    await search.run('', { suspendAt: 'c_5' });
    await search.run(deep('keep 1') + SQUEEZED, { suspendAt: 'c_sp_1' });
    await expect(search.run(stage('deep', 'method LJ epsilon=3') + SQUEEZED)).rejects.toThrow(
      /search.in:9: the deep level changed from method LJ epsilon=2.*another name/,
    );
    const { jobs } = await search.run(deep('keep 2') + SQUEEZED);
    expect(candidatesOf(jobs)).toEqual(['c_sp_1', 'c_deep_2', 'c_sp_2']);
  });

  test('takes up what a stop has cancelled, and a search that was stopped in its builds', async () => {
    const search = ladder();
    expect((await search.run('', { stopAt: 'c_30' })).state.stopReason).toBe('stopped');
    const { results } = await search.run(deep('keep 2'), { stopAt: 'c_deep_2' });
    expect(results.warnings).toEqual([expect.stringMatching(/Stage deep has no ranked result for .* \(number 2\)/)]);
    expect(candidatesOf((await search.run(deep('keep 2') + SQUEEZED)).jobs)).toEqual(['c_deep_3', 'c_sp_1', 'c_sp_2']);
  });
});

describe.runIf(hasProgram('xtb') && hasProgram('mopac') && hasProgram('nwchem'))('before the first job', () => {
  const WATER = 'composition H2O 2\ncharge 0\nprogram builtin\nmethod TIP4P\nseed 1\n3D 3\nmatings 0\n';

  test('each program judges the method of its stage, and a missing one is named', async () => {
    const search = ladder(WATER);
    const faulty = [
      stage('a', 'program xtb', 'method GFN2 --alpb watr'),
      stage('b', 'program MOPAC', 'method PM77'),
      stage('d', 'program NWChem', 'method HF/def2-SVQ', 'job single_point'),
    ];
    await expect(search.run(faulty.join(''))).rejects.toThrow(
      /search.in:10: xtb refuses .*\n.*search.in:14: MOPAC refuses .*PM77.*\n.*search.in:18: NWChem refuses/,
    );
    await expect(search.run(stage('a', 'program ORCA'), { env: { ORCA: '/nowhere' } })).rejects.toThrow(
      /search.in:9: ORCA was not found/,
    );
    expect(readdirSync(join(search.folder, 'c.state'))).toEqual(['inbox']);
  });

  test('the trial runs once, and a later stage needs none of the programs before it', async () => {
    const search = ladder(WATER);
    const xtb = gatedXtb();
    const input = stage('a', 'program xtb', 'keep 1');
    await search.run(input, { env: xtb.env, suspendAt: 'c_2' });
    const { results } = await search.run(input, { env: xtb.env });
    expect(xtb.jobs()).toEqual(['c_a_trial/SinglePoint1', 'c_a_1/Opt1', 'c_a_1/Freq1']);
    expect(results.summary.hessians).toBe(1);
    const { jobs } = await search.run(input + stage('b', 'program MOPAC', 'job single_point'), {
      env: { XTB: '/nowhere' },
    });
    expect(jobs).toEqual(['c_b_1/SinglePoint']);
  });

  test('a program that crashes is warned of, and once it is mended the same input goes on with its stage', async () => {
    const search = ladder(`${LJ7}method LJ sigma=3.4\nrepulsion_resolution 0\nduplicate 0\nrestart 0\n`);
    const xtb = gatedXtb();
    xtb.inject('exit 1');
    const input = stage('a', 'program xtb', 'job single_point', 'keep 6');
    const { printed, state } = await search.run(input, { env: xtb.env });
    expect([printed, state.stopReason]).toEqual([
      expect.stringContaining('WARNING: A trial job of stage a failed'),
      'jobs_failing',
    ]);
    xtb.inject('');
    const { jobs, results } = await search.run(input, { env: xtb.env });
    expect(candidatesOf(jobs)).toEqual([6, 7, 8, 9, 10, 11].map((number) => `c_a_${number}`));
    expect(results.summary.stop_reason).toBe('matings');
  });

  test.each(['composition Na 1\ncharge 1', 'composition H2O 1\ncharge 0'])(
    '%j goes through every stage',
    async (system) => {
      const search = ladder(`${system}\nprogram xtb\n1D 1\nmatings 0\n`);
      const { results } = await search.run(
        stage('a', 'method GFN1', 'rank_by G') + stage('b', 'program MOPAC', 'job single_point'),
      );
      const { energyHartree, enthalpyHartree } = results.stages[1].best!;
      // An atom has 5/2 RT. Water has 4 RT, and some 13 kcal/mol in its vibrations.
      const [expected, digits] = system.includes('Na') ? [0.0023605, 6] : [0.024, 2];
      expect(enthalpyHartree! - energyHartree).toBeCloseTo(expected, digits);
      expect(results.warnings).toEqual([]);
    },
  );
});
