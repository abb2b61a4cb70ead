import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { report } from '../../src/cli/report.js';
import { closingSummary } from '../../src/report/closing-summary.js';
import { methodsText } from '../../src/report/methods.js';
import { rankPopulation } from '../../src/report/ranking.js';
import { compareWith } from '../../src/report/spectra/comparison.js';
import { spectraOf } from '../../src/report/spectra/level-spectra.js';
import { writeResultFiles } from '../../src/report/write-results.js';
import type { SearchResults } from '../../src/search/results.js';
import { scratchFolder } from '../support/folders.js';
import { absorbingAt, measuredBandAt, resultsOf, rowsOf, withStage } from './support.js';

/** kT ln 3 at 298.15 K, so that two like isomers share the population as 3 to 1. */
const THIRD_HARTREE = 0.00103729;
const APART = 'repulsion_resolution 0.05';

function written(results: SearchResults, folder = scratchFolder()) {
  writeResultFiles(results, folder);
  return (file: string) => rowsOf(readFileSync(join(folder, file), 'utf8'));
}

describe('the CSV files of spectra', () => {
  // The same frequencies give the two the same thermal terms.
  const bendOnly = { irIntensitiesKmPerMol: [0, 0, 0, 0, 0, 0, 40, 0, 0, 0, 0, 0] };
  const told = [absorbingAt(3600), absorbingAt(3600, { name: '=2+2', energyHartree: THIRD_HARTREE, ...bendOnly })];

  it('hold scaled sticks, and curves of the stated width whose areas are the intensities', () => {
    const read = written(resultsOf(told, 'ir_scale 0.95\nir_width 10'));
    expect(read('c_ir_sticks.csv')[18]).toMatchObject({
      ...{ name: "'=2+2", 'harmonic/cm-1': '1600.00', 'scaled/cm-1': '1520.00', 'intensity/(km/mol)': '40.0000' },
      'weighted_intensity/(km/mol)': expect.stringMatching(/^(10(\.000|$)|9\.999)/),
    });
    const curves = read('c_ir_curves.csv');
    const areaOf = (column: string) => curves.reduce((area, row) => area + Number(row[column]), 0);
    expect(['c_1', "'=2+2", 'boltzmann_average'].map(areaOf)).toEqual(
      [380, 40, 295].map((area) => expect.closeTo(area, 2)),
    );
    expect([3415, 3425].map((at) => Number(curves[at].c_1) / Number(curves[3420].c_1))).toEqual([
      expect.closeTo(0.5, 5),
      expect.closeTo(0.5, 5),
    ]);
  });

  it('leave out imaginary modes, and say how much of the population lacks intensities', () => {
    const imaginary = absorbingAt(3600);
    const frequenciesPerCm = imaginary.frequenciesPerCm!.with(0, -120);
    const results = resultsOf([
      { ...imaginary, frequenciesPerCm },
      { frequenciesPerCm, energyHartree: THIRD_HARTREE },
    ]);
    const { isomers, notes } = spectraOf(results, rankPopulation(results.search, 298.15))!;
    expect(isomers.map(({ lines }) => [lines.frequenciesPerCm[5], lines.intensitiesKmPerMol[5]])).toEqual([[1600, 80]]);
    expect(notes.at(-1)).toBe(
      'The average leaves out 1 isomer without intensities, and covers 75.0% of the population.',
    );
  });

  it('rank the isomers by their match, until the measured file is gone', () => {
    const [file, folder] = [measuredBandAt(3600), scratchFolder()];
    const results = resultsOf(told, `ir_measured ${file}`);
    expect(written(results, folder)('c_ir_match.csv')).toMatchObject([
      { rank: '1', name: 'c_1', pearson_r: '1.0000' },
      { rank: '', name: "'=2+2", pearson_r: '' },
      { name: 'boltzmann_average', pearson_r: '1.0000' },
    ]);
    rmSync(file);
    writeResultFiles(results, folder);
    expect(existsSync(join(folder, 'c_ir_match.csv'))).toBe(false);
    for (const text of [closingSummary(results), readFileSync(join(folder, 'c_report.html'), 'utf8')]) {
      expect(text.match(/The measured spectrum was left out \(.*?: there is no such file/)).not.toBeNull();
    }
  });
});

describe('the match', () => {
  const SHAPE = { scale: 1, widthPerCm: 20 };
  const band = (at: number, centre: number) => 2 ** (-4 * ((at - centre) / 20) ** 2);
  const steps = (from: number, to: number, step: number) =>
    Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);
  const matchOf = (
    frequenciesPerCm: number[],
    wavenumbersPerCm: number[],
    absorbances: number[],
    isBandList = false,
  ) => {
    const lines = { frequenciesPerCm, intensitiesKmPerMol: frequenciesPerCm.map(() => 1) };
    const measured = { fileName: 'ir.txt', wavenumbersPerCm, absorbances, fromTransmittance: false, isBandList };
    const { matched, notes } = compareWith(measured, [{ name: 'c_1', fraction: 1, lines }], SHAPE);
    return { match: matched[0].match, notes: notes.join(' ') };
  };
  const at3500 = (wavenumbers: number[]) => wavenumbers.map((at) => 3 + 7 * band(at, 3500));

  // Two Gaussians of width w, half a width apart, overlap by 2^(−1/2). Over a range L the means take √(2π/(4 ln 2)) w/L off that, and off 1.
  it.each([
    ['even', steps(3200, 3700, 1)],
    ['uneven', [...steps(3200, 3440, 40), ...steps(3450, 3499.75, 0.25), ...steps(3500, 3700, 2)]],
  ])("is Pearson's coefficient, in %s steps", (_, wavenumbers) => {
    const mean = (Math.sqrt((2 * Math.PI) / (4 * Math.LN2)) * 20) / 500;
    expect(matchOf([3510], wavenumbers, at3500(wavenumbers)).match).toBeCloseTo((Math.SQRT1_2 - mean) / (1 - mean), 2);
  });

  it('ignores bands outside the measured ranges, and in the gap between two', () => {
    const wavenumbers = [...steps(1400, 1800, 2), ...steps(3200, 3700, 2)];
    expect(matchOf([600, 2500, 3500, 3900], wavenumbers, at3500(wavenumbers))).toEqual({
      match: expect.closeTo(1, 6),
      notes: expect.stringContaining('over 1400–1800 and 3200–3700 cm⁻¹'),
    });
    expect(matchOf([1500, 3500], wavenumbers, at3500(wavenumbers)).match).toBeLessThan(0.71);
    expect(matchOf([3300], wavenumbers, at3500(wavenumbers)).notes).toContain('No isomer matches well');
    expect(matchOf([3720], wavenumbers, at3500(wavenumbers)).match).toBeNull();
  });

  it('gives a list of bands the shape of the calculated lines', () => {
    expect(matchOf([1610, 3635], [1610, 3635], [5, 5], true).match).toBeCloseTo(1, 6);
  });
});

describe('with stages', () => {
  function staged() {
    const search = resultsOf(
      [3400, 3450, 3500].map((at, i) => absorbingAt(at, { energyHartree: i / 1000 })),
      APART,
    );
    const dft = withStage(search, 'dft', [
      2,
      absorbingAt(3550, { energyHartree: -10 }),
      absorbingAt(3600, { energyHartree: -9.99 }),
    ]);
    return withStage(dft, 'mlip', [{ energyHartree: -20 + THIRD_HARTREE }, { energyHartree: -20 }]);
  }

  it("spectra come from the last stage that has intensities, with the last stage's weights", () => {
    const results = staged();
    const { isomers, notes } = spectraOf(results, rankPopulation(results.refined!, 298.15))!;
    expect(isomers.map(({ name, fraction, lines }) => [name, fraction, lines.frequenciesPerCm[8]])).toEqual([
      ['c_mlip_2', expect.closeTo(0.75, 4), 3600],
      ['c_mlip_1', expect.closeTo(0.25, 4), 3550],
    ]);
    expect(notes.join(' ')).toMatch(/those of stage dft, DFT.*free energies of stage mlip, MLIP.*was optimised from/);
  });

  it('the methods describe every stage', () => {
    const points = [{ energyHartree: -30 }];
    const all = withStage(staged(), 'cc', points, { job: 'single_point', minimaOf: 'mlip', rankedBy: 'G' });
    const [, stages, , spectra] = methodsText(all, rankPopulation(all.refined!, 298.15));
    expect(stages.split(/(?<=\.) (?=In stage)/)).toEqual([
      'In stage dft, the 3 structures of the search were optimised and verified again with DFT (xtb). Of these, 1 merged with another, which left 2 minima, ranked by electronic energy.',
      expect.stringContaining('In stage mlip, the 2 structures of stage dft'),
      'In stage cc, single-point energies were calculated with CC (xtb) for 1 of the 2 structures of stage mlip (the lowest in E), with the geometries and thermal terms of MLIP (xtb). This gave 1 structure, ranked by free energy.',
    ]);
    expect(spectra).toContain('approximation with DFT (xtb), from unscaled frequencies');
  });

  it('a stage in the order of G measures ΔE from its lowest energy', () => {
    const results = staged();
    const stage = { ...results.refined!, rankedBy: 'G', population: results.refined!.population.toReversed() } as const;
    const byG = { ...results, stages: [results.stages[0], stage] };
    expect(written(byG)('c_mlip_thermo.csv').map((row) => Number(row['dE/(kcal/mol)']))).toEqual([
      expect.closeTo(0.651, 3),
      0,
    ]);
    expect(closingSummary(byG)).toMatch(/by free energy\n.*ΔG.*\n +1 +c_mlip_1 +\S+ +0\.65 +0\.65 /);
  });
});

it("`report` reads a measured file that is named afterwards, also for an earlier release's record", async () => {
  const stored = new URL('../stored/format-1/', import.meta.url);
  const folder = scratchFolder();
  cpSync(new URL('record.jsonl', stored), join(folder, 'c.state/record.jsonl'));
  const input = join(folder, 'search.in');
  writeFileSync(input, `${readFileSync(new URL('search.in', stored), 'utf8')}\nir_measured ${measuredBandAt(3500)}\n`);
  vi.stubEnv('OUT_DIR', folder);
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => void [vi.unstubAllEnvs(), log.mockRestore()]);
  await report(input);
  expect(log.mock.calls.join('\n')).toMatch(
    /^The measured spectrum was not compared. No structure has IR[^]*c_report.html$/,
  );
  expect(log.mock.calls.join('\n')).not.toContain('_ir_');
});
