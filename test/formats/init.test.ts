import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { init } from '../../src/cli/init.js';
import { UserError } from '../../src/system/errors.js';
import { readInput } from '../../src/search/input/input.js';
import { calculationFor } from '../../src/search/calculation.js';
import { PROGRAM_KEYS } from '../../src/programs/registry.js';
import { scratchFolder } from '../support/folders.js';
import { captureOutput } from './support.js';

/** Works in a new folder, on a machine that has only the given executables. */
function enter(executables: string[] = [], files = {}) {
  const bin = scratchFolder(Object.fromEntries(executables.map((name) => [name, ''])));
  for (const name of executables) chmodSync(`${bin}/${name}`, 0o755);
  const before = process.cwd();
  process.chdir(scratchFolder(files));
  vi.stubEnv('PATH', bin);
  for (const name of ['XTB', 'MOPAC', 'ORCA', 'NWCHEM', 'ADFBIN', 'AMSBIN', 'g16root', 'g09root', 'g03root']) {
    vi.stubEnv(name, undefined);
  }
  onTestFinished(() => {
    process.chdir(before);
    vi.unstubAllEnvs();
  });
  return captureOutput();
}

test.each([
  ['H2O 6', ['mopac', 'xtb'], { name: 'H2O_6', program: 'xtb', charge: 0, multiplicity: 1, strategy: 'adaptive' }],
  ['Si 4 Li 1', ['mopac'], { name: 'Si4Li', program: 'MOPAC', multiplicity: 2 }],
  ['H2O 6', [], { name: 'H2O_6', program: 'builtin', method: 'TIP4P' }],
  ['Au 13', [], { name: 'Au13', program: 'builtin', method: 'Gupta', multiplicity: 2 }],
  ['Ar 13', [], { name: 'Ar13', program: 'builtin', method: 'LJ', energy_window: -1 }],
])('%s with %j installed', async (composition, executables, expected) => {
  enter(executables);
  await init({ composition });
  expect(readInput(`${expected.name}.in`).settings).toMatchObject(expected);
});

test.each([
  ['Si4Li', 'Si 4 Li 1', 0, 2],
  ['benzene 2', 'benzene 2', 0, 1],
  ['(H2O)6', 'H2O 6', 0, 1],
  ['(H2O)6-', 'H2O 6', -1, 2],
  ['Na+(H2O)6', 'Na 1 H2O 6', 1, 1],
  ['Na⁺(H₂O)₆', 'Na 1 H2O 6', 1, 1],
  ['Na+ 1@H2O 6', 'Na 1 @ H2O 6', 1, 1],
  ['Na+(H2O)6Cl-', 'Na+ 1 H2O 6 Cl- 1', 0, 1],
  ['(H2O)6H+', 'H2O 6 H 1', 1, 1],
  ['Mg2+(H2O)6', 'Mg 1 H2O 6', 2, 1],
  ['[Mg(H2O)6]2+', 'Mg 1 H2O 6', 2, 1],
  ['Mg H2O 6 2+', 'Mg 1 H2O 6', 2, 1],
  ['Au3+', 'Au 3', 1, 1],
  ['Si4Li3+', 'Si 4 Li 3', 1, 1],
  ['I3-', 'I 3', -1, 1],
  ['B12N12', 'B 12 N 12', 0, 1],
  ['(NaCl)4', 'Na 4 Cl 4', 0, 1],
  ['HSO4 1 H2SO4 2', 'HSO4 1 H2SO4 2', -1, 1],
  ['formic acid 2', 'formic_acid 2', 0, 1],
])('%s is the composition %s with charge %i and multiplicity %i', async (typed, composition, charge, multiplicity) => {
  enter(['xtb']);
  await init({ composition: typed, file: 'a.in' });
  expect(readInput('a.in')).toMatchObject({ settings: { composition, charge, multiplicity }, warnings: [] });
});

test('a SMILES becomes a definition, and brings its charge', async () => {
  const output = enter(['xtb']);
  await init({ composition: 'C[C@H](N)C(=O)[O-] 1 water 2', file: 'a.in' });
  const { settings, echo } = readInput('a.in');
  expect(echo).toContain('\nsmiles C3H6NO2 C[C@H](N)C(=O)[O-]\n');
  expect(settings).toMatchObject({ composition: 'C3H6NO2 1 water 2', charge: -1, multiplicity: 1 });
  expect(output()).toContain('is read as a SMILES');
});

test.each([
  [{ composition: 'Na 1 H2O 6' }, [/type Na\+ or add --charge 1/, /71 electrons.*doublet/]],
  [{ composition: 'Mg(H2O)6' }, [/type Mg2\+ or add --charge 2/]],
  [{ composition: 'Fe4' }, [/higher spin/]],
  [{ composition: 'H2O 6' }, []],
  [{ composition: 'Na 1 H2O 6', charge: 0, multiplicity: 2 }, []],
])('%j says what it assumed, and warns where that is likely to be wrong', async (options, warnings) => {
  const output = enter(['xtb']);
  await init({ ...options, file: 'a.in' });
  for (const text of [output(), readFileSync('a.in', 'utf8')])
    expect(text.match(/WARNING.*/g) ?? []).toEqual(warnings.map((warning) => expect.stringMatching(warning)));
  expect(output().match(/is assumed/g) ?? []).toHaveLength('charge' in options ? 0 : 2);
});

test.each([
  ['Au 8', 'GFN1', 20],
  ['Li10', 'GFN1', 20],
  ['Au8(CO)4', 'GFN1', 20],
  ['Si4Li3', 'GFN2', 20],
  ['Na+(H2O)6', 'GFN2', 5],
])('%s gets %s, and frequencies within %i kcal/mol', async (composition, method, kcalMol) => {
  enter(['xtb']);
  await init({ composition, file: 'a.in' });
  expect(readInput('a.in').settings).toMatchObject({ method, freq_window: expect.closeTo(kcalMol / 627.5095, 6) });
});

test('a file is taken by its path, blanks and all', async () => {
  enter([], { 'my mols/hydroxide ion.xyz': '2\n-1 1\nO 0 0 0\nH 0 0 0.97\n' });
  await init({ composition: 'my mols/hydroxide ion.xyz H2O 3', file: 'a.in' });
  expect(readInput('a.in').settings).toMatchObject({ composition: 'hydroxide_ion 1 H2O 3', charge: -1 });
});

test('where nothing installed suits the cluster, it says what to install', async () => {
  const output = enter();
  await init({ composition: 'Si 4' });
  expect(output()).toContain('apt install xtb');
});

test.each(PROGRAM_KEYS)('the input for %s is one that it accepts', async (program) => {
  enter();
  await init({ composition: program === 'EFPMD' ? 'H2O_L 2' : 'H2O 2', program: program.toUpperCase(), name: 'w' });
  expect(calculationFor(readInput('w.in'), 'search', '.').program).toBe(program);
});

test('a fragment is taken from an xyz file of its name, and the options are kept', async () => {
  enter([], { 'HCl.xyz': '2\n\nH 0 0 0\nCl 0 0 1.27\n' });
  await init({ composition: 'HCl 2', charge: -1, multiplicity: 4, name: 'acid', file: 'first.in' });
  const { settings, librariesRead } = readInput('first.in');
  expect(settings).toMatchObject({ name: 'acid', charge: -1, multiplicity: 4 });
  expect(librariesRead).toEqual(['fragmentlib HCl.xyz']);
});

test.each([
  [{ name: 'mine' }, 'exists already'],
  [{ name: '../out' }, '--name takes'],
  [{ name: 'a\nrestart 0' }, '--name takes'],
  [{ program: 'gamess' }, '--program takes'],
  [{ multiplicity: 2 }, 'cannot have multiplicity 2'],
  [{ composition: 'H2Se 3' }, 'into H2Se.xyz'],
  [{ composition: '(N2O)3' }, 'N2O is not built in'],
  [{ composition: 'CH3CH2NH2' }, 'give its SMILES'],
  [{ composition: 'CC(=O' }, 'never closes'],
  [{ composition: 'C1CC' }, 'never closes'],
  [{ composition: '(H2O' }, 'no element and no fragment'],
  [{ composition: 'H2O 2.5' }, 'whole number'],
  [{ composition: 'gone.sdf 2' }, 'no file'],
  [{ composition: 'Na 1 NO3 1' }, 'Add --charge'],
  [{ composition: 'Na+(H2O)6', charge: 0 }, 'The signs give a charge of +1'],
  [{ composition: 'NH4 1 H2O 2', charge: -1 }, 'add up to +1'],
  [{ composition: 'H2O 1000000000' }, 'beyond the limit'],
  [{ file: 'no/such/folder.in' }, 'cannot be written'],
])('%j is refused, and nothing is written', async (options, hint) => {
  enter([], { 'mine.in': 'precious' });
  const attempt = init({ composition: 'H2O 2', ...options });
  await expect(attempt).rejects.toThrow(UserError);
  await expect(attempt).rejects.toThrow(hint);
  expect(readdirSync('.')).toEqual(['mine.in']);
  expect(readFileSync('mine.in', 'utf8')).toBe('precious');
});
