import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findElement } from '../../src/chemistry/elements.js';
import { isLinear } from '../../src/chemistry/linearity.js';
import { normalModes } from '../../src/chemistry/normal-modes.js';
import { ANGSTROM_PER_BOHR } from '../../src/chemistry/units.js';
import { readGaussianHessian } from '../../src/programs/gaussian/hessian.js';
import { hasShared, sharedFile } from '../support/shared.js';
import { expectToWithstandDamage } from './damage.js';
import { adapterOf, readText, rigidShare } from './support.js';

interface Expected {
  file: string;
  program: string;
  job: string;
  atoms: number | null;
  energy_hartree: number | null;
  converged: boolean | null;
  failure_cause: string | null;
  lowest_frequency: number | null;
  vibrations: number | null;
  last_atom_xyz: number[] | null;
}

const present = hasShared();
const pathOf = (file: string) => sharedFile(`program-outputs/${file}`);
const outputs: Expected[] = present ? JSON.parse(readFileSync(pathOf('expected.json'), 'utf8')) : [];
const keyOf = ({ program }: Expected) => (program === 'gaussian' ? 'g16' : program);

/** A job's output takes its standard error too. */
function textOf({ file }: Expected) {
  const parts = [file, file.replace(/\.\w+$/, '.err')].map(pathOf).filter(existsSync);
  return parts.map((path) => readFileSync(path, 'latin1')).join('');
}

function expectNear(actual: number | null | undefined, expected: number | null | undefined, tolerance: number) {
  if (expected === null || expected === undefined) expect(actual ?? null).toBeNull();
  else expect(Math.abs((actual ?? NaN) - expected)).toBeLessThanOrEqual(tolerance);
}

describe.runIf(present)('real outputs', () => {
  test('all are there', () => expect(outputs).toHaveLength(60));

  test.each(outputs)('$file', async (expected) => {
    const { energyHartree, converged, failure, atoms, frequenciesPerCm, lowestMode } = await readText(
      keyOf(expected),
      textOf(expected),
    );
    expect(failure?.cause ?? null).toBe(expected.failure_cause);
    expect(converged).toBe(expected.converged);
    expectNear(energyHartree, expected.energy_hartree, 1e-6);
    expect(atoms?.length ?? null).toBe(expected.atoms);
    (['x', 'y', 'z'] as const).forEach((axis, i) =>
      expectNear(atoms?.at(-1)?.[axis], expected.last_atom_xyz?.[i], 1e-4),
    );
    expect(frequenciesPerCm?.length ?? null).toBe(expected.vibrations);
    expectNear(frequenciesPerCm?.[0], expected.lowest_frequency, 0.1);
    if (frequenciesPerCm && expected.program !== 'efpmd') expect(rigidShare(atoms!, lowestMode!)).toBeLessThan(0.05);
  });

  test.each([
    ['orca/orca5_dvb_opt.out', { charge: 0, programGradients: 3 }],
    ['orca/orca6_water_opt_maxcycles.out', { charge: 0, programGradients: 2 }],
    ['orca/orca5_doublet_ts_freq_imag.out', { charge: 0, spinSquared: 0.759001 }],
    ['gaussian/g09_hcn_linear_optfreq.log', { charge: 0, programGradients: 3, rmsGradientHartreePerBohr: 7.231e-6 }],
    ['gaussian/g09_b2plyp_ts_freq_imag.log', { charge: 0, spinSquared: 0.7685, rmsGradientHartreePerBohr: 2.16e-7 }],
    ['gaussian/g03_dvb_opt_maxcycles.log', { charge: 0, programGradients: 5 }],
    ['adf/adf2007_dvb_opt.out', { charge: 0, programGradients: 6 }],
    ['adf/adf2013_dvb_opt.out', { charge: 0, programGradients: 5 }],
    ['adf/adf2013_dvb_cation_openshell_sp.out', { charge: 1, spinSquared: 0.75923 }],
    ['ams/ams2022_methyl_radical_sp.out', { charge: 0, spinSquared: 0.75441 }],
    ['ams/ams2021_formaldehyde_freq.out', { charge: 0, rmsGradientHartreePerBohr: expect.closeTo(1.92e-5, 7) }],
  ])('%s has %j, and no other such value', async (file, expected) => {
    const output = outputs.find((each) => each.file === file)!;
    const { charge, spinSquared, programGradients, rmsGradientHartreePerBohr } = await readText(
      keyOf(output),
      textOf(output),
    );
    expect({ charge, spinSquared, programGradients, rmsGradientHartreePerBohr }).toEqual(expected);
  });

  // Gaussian has the masses of the commonest isotopes, which shifts a frequency by up to 0.05%.
  test.each([
    'g09_hcn_linear_optfreq',
    'g09_hcn_triplet_optfreq_imag',
    'g09_b2plyp_ts_freq_imag',
    'g16_dvb_freq_hpmodes',
  ])('the archived Hessian of %s gives the printed frequencies and lowest mode', async (name) => {
    const path = pathOf(`gaussian/${name}.log`);
    const printed = await adapterOf('g16').readOutput(path);
    const atoms = printed.atoms!;
    const hessian = (await readGaussianHessian(path, atoms))!.map((row) =>
      row.map((value) => value / ANGSTROM_PER_BOHR ** 2),
    );
    const modes = normalModes(
      atoms,
      atoms.map(({ element }) => findElement(element)!.massAmu),
      hessian,
      isLinear(atoms),
    );
    expect(modes.frequenciesPerCm).toHaveLength(printed.frequenciesPerCm!.length);
    modes.frequenciesPerCm.forEach((value, i) => expect(value / printed.frequenciesPerCm![i]).toBeCloseTo(1, 2));
    expect(rigidShare(atoms, modes.lowestMode!)).toBeLessThan(0.01);
  });

  test("ORCA's energy does not stand after coupled-cluster iterations that did not converge", async () => {
    const warning = '   --- The Coupled-Cluster iterations have NOT converged ---\n';
    const text = readFileSync(pathOf('orca/orca6_dvb_freq.out'), 'latin1').replace(/^FINAL SINGLE/m, `${warning}$&`);
    expect((await readText('ORCA', text)).failure?.detail).toContain('Coupled-Cluster');
  });

  const small = outputs.filter((output) => output.atoms !== null && textOf(output).length < 200_000);
  test.each(small)('$file, damaged, gives a failure or the same values', (output) =>
    expectToWithstandDamage(keyOf(output), textOf(output), 8),
  );
});
