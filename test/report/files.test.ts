import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { writeResultFiles } from '../../src/report/write-results.js';
import { scratchFolder } from '../support/folders.js';
import { available } from '../support/shared.js';
import { resultsOf, rowsOf, withStage, type Told } from './support.js';

const AWKWARD = `=1+1, "a" \\ b='c' {d} [e] é`;
const TOLD: Told[] = [
  { energyHartree: -10.5, comment: AWKWARD },
  { energyHartree: -10.499, reacted: true, comment: '' },
  { energyHartree: -10.498, dissociated: true, frequenciesPerCm: null, lowestFrequencyPerCm: -4 },
];

function written(results = resultsOf(TOLD)) {
  const folder = scratchFolder();
  return { folder, names: writeResultFiles(results, folder).map((path) => basename(path)) };
}

describe('writeResultFiles', () => {
  it('writes files for each level, and none that a glob for the libraries would catch', () => {
    const { folder, names } = written(withStage(resultsOf(TOLD), 'refined', [{}]));
    expect(names).toEqual([
      'c_thermo.csv',
      'c_population.extxyz',
      'c_refined_thermo.csv',
      'c_refined_population.extxyz',
      'c_report.html',
    ]);
    expect(names.filter((name) => name.endsWith('.xyz') || !existsSync(join(folder, name)))).toEqual([]);
  });

  it('keeps text as text in the CSV, and leaves what is unknown empty', () => {
    const csv = readFileSync(join(written().folder, 'c_thermo.csv'), 'utf8');
    const [first, second, third] = rowsOf(csv);
    expect(csv).toContain(`,"'=1+1, ""a""`);
    expect(second).toMatchObject({
      point_group: 'Cs',
      symmetry_number: '1',
      'dG/(kcal/mol)': '0.627509',
      marks: 'reacted',
    });
    expect(Number(second['ZPE/Eh'])).toBeCloseTo(19580 / 2 / 219474.63, 8);
    expect(Number(first.population) + Number(second.population)).toBeCloseTo(1, 5);
    expect(third).toMatchObject({ 'G/Eh': '', population: '', marks: 'dissociated imaginary' });
  });

  it('writes a heading alone for an empty population', () => {
    expect(readFileSync(join(written(resultsOf([])).folder, 'c_thermo.csv'), 'utf8')).toMatch(/^name,.*comment\n$/);
  });
});

it.runIf(available(spawnSync('python3', ['-c', 'import ase']).status === 0, 'they need ASE (pip install ase).'))(
  'ASE reads the extended xyz with its energies',
  async () => {
    const script = `
import ase.io, ase.units, json, sys
print(json.dumps([{**a.info, 'hartree': a.get_potential_energy() / ase.units.Hartree, 'formula': a.get_chemical_formula(),
  'last': list(a.positions[-1]), 'periodic': bool(a.pbc.any())} for a in ase.io.read(sys.argv[1], ':')], default=lambda value: value.item()))`;
    const { stdout } = await execa('python3', ['-c', script, join(written().folder, 'c_population.extxyz')]);
    expect(JSON.parse(stdout)).toMatchObject([
      {
        name: 'c_1',
        hartree: expect.closeTo(-10.5, 5),
        formula: 'H4O2',
        last: [1.75, -0.46, -0.76],
        periodic: false,
        point_group: 'Cs',
        comment: AWKWARD,
      },
      { name: 'c_2', hartree: expect.closeTo(-10.499, 5), reacted: true, gibbs_energy: expect.any(Number) },
      { name: 'c_3', hartree: expect.closeTo(-10.498, 5), dissociated: true, lowest_frequency: -4 },
    ]);
  },
);
