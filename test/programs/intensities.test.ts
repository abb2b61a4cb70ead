// The values for real programs come from finite differences of the bare program's dipole moment, or of PySCF's.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { intensitiesCarriedOver } from '../../src/programs/infrared.js';
import { EMPTY_READING } from '../../src/programs/job.js';
import { readOrcaDipoleDerivatives } from '../../src/programs/orca/reader.js';
import { scratchFolder } from '../support/folders.js';
import { hasShared, sharedFile } from '../support/shared.js';
import { isInstalled, jobOf, readText, runJob, structure } from './support.js';

const WATER = 'O 0 0 0; H .76 .59 0; H -.76 .59 0';
const H2O = 'composition H2O 1; charge 0';
const HOD =
  'elements; D 1 0.37; ; fragments; 3; HOD 0.3; O 0 0 0; D .76 .59 0; H -.76 .59 0; ; composition HOD 1; charge 0';
const ZUNDEL = 'H 0 0 .03; O 1.2 0 0; H 1.6 .8 .35; H 1.6 -.75 .4; O -1.2 0 0; H -1.6 .35 .8; H -1.6 .4 -.75';

async function frequencyJob(keywords: string, start: string) {
  const job = jobOf(keywords.replaceAll('; ', '\n'), 'Opt', structure(start));
  const { atoms, energyHartree } = await runJob(job);
  return runJob({ ...job, kind: 'Freq', atoms: atoms!, optimisedEnergyHartree: energyHartree! }, {}, 'Opt');
}

const within = (values: readonly number[]) => values.map((value) => expect.closeTo(value, 0));

describe.runIf(isInstalled('xtb'))('xtb', () => {
  test('water has the intensities that its dipole moment gives, also from the output alone', async () => {
    const { irIntensitiesKmPerMol, output } = await frequencyJob(`program xtb; ${H2O}`, WATER);
    expect(irIntensitiesKmPerMol).toEqual(within([133.3, 6.8, 16.6]));
    expect((await readText('xtb', output)).irIntensitiesKmPerMol).toEqual(within([133.3, 6.8, 16.6]));
  });

  test('HOD has its own intensities, or none where xtb ignores the masses', async () => {
    const { irIntensitiesKmPerMol, programVersion } = await frequencyJob(`program xtb; ${HOD}`, WATER);
    if (irIntensitiesKmPerMol || programVersion?.startsWith('6.5'))
      expect(irIntensitiesKmPerMol).toEqual(within([110.6, 7.3, 12.9]));
  });

  test("a shared proton's intensity, which overflows the output's column, comes from the vibspectrum file", async () => {
    const { irIntensitiesKmPerMol, output } = await frequencyJob(
      'program xtb; composition H 1 H2O 2; charge 1',
      ZUNDEL,
    );
    expect(irIntensitiesKmPerMol![6] / 4066).toBeCloseTo(1, 2);
    expect(await readText('xtb', output)).not.toHaveProperty('irIntensitiesKmPerMol');
  });
});

describe.runIf(isInstalled('MOPAC'))('MOPAC', () => {
  test.each([
    [H2O, [42.8, 246.8, 25.0]],
    [HOD, [42.0, 68.6, 144.1]],
  ])('transition dipoles become km/mol: %#', async (composition, expected) => {
    const { irIntensitiesKmPerMol, output } = await frequencyJob(`program MOPAC; ${composition}`, WATER);
    expect(irIntensitiesKmPerMol).toEqual(within(expected));
    const otherMass = output.replace(/(REDUCED MASS +)0/, '$11');
    expect(await readText('MOPAC', otherMass)).not.toHaveProperty('irIntensitiesKmPerMol');
  });

  test('a degenerate mode that is not described has the intensity of its partner', async () => {
    const keywords = 'program MOPAC; composition H 1 C 1 N 1; charge 0';
    const { irIntensitiesKmPerMol, output } = await frequencyJob(keywords, 'H 0 0 -1.06; C 0 0 0; N 0 0 1.15');
    const withSymmetry = output.replace(/^ VIBRATION +1 [^]*?\n\n/m, '');
    expect(withSymmetry).not.toBe(output);
    expect((await readText('MOPAC', withSymmetry)).irIntensitiesKmPerMol).toEqual(within(irIntensitiesKmPerMol!));
  });
});

test.runIf(isInstalled('NWChem'))(
  'NWChem prints those of H2O, and its dipole derivatives give those of HOD',
  async () => {
    const { irIntensitiesKmPerMol, output } = await frequencyJob(`program NWChem; method HF/3-21G; ${HOD}`, WATER);
    expect(irIntensitiesKmPerMol).toEqual(within([71.1, 2.1, 6.0]));
    expect((await readText('NWChem', output)).irIntensitiesKmPerMol).toEqual(within([79.9, 0, 9.2]));
  },
);

describe.runIf(hasShared())('real outputs', () => {
  const textOf = (file: string) => readFileSync(sharedFile(`program-outputs/${file}`), 'latin1');
  const programOf = (file: string) => file.replace(/\/.*/, '').replace('gaussian', 'g16');

  test.each([
    ['orca/orca2_dvb_freq_imag.out', 1278.47, 1.683708],
    ['orca/orca4_co2_cation_linear_optfreq.out', 289.5, 14.331335],
    ['orca/orca5_doublet_ts_freq_imag.out', 9.95, 85.64],
    ['orca/orca6_dvb_freq.out', 150.56, 0.36],
    ['gaussian/g03_so2oo_cbsqb3.log', 641.0067, 65.0651],
    ['gaussian/g09_hcn_triplet_optfreq_imag.log', 3362.4566, 34.892],
    ['gaussian/g09_benzene_am1_hpmodes.log', 744.1046, 127.6266],
    ['gaussian/g16_dvb_freq_hpmodes.log', 467.7542, 5.8039],
    ['adf/adf2013_dvb_freq.out', 164.699549, 0.301527],
    ['adf/adf2017_ch4_optfreq.out', 1486.191445, 0],
    ['ams/ams2021_formaldehyde_freq.out', 1745.5596, 105.549],
    ['ams/ams2022_sn2_ts_optfreq_imag.out', 187.129, 10.9213],
    ['mopac/mopac2016_water_force.out', 2809.4, expect.closeTo(247, 0)],
  ])('%s has at %d cm⁻¹ the intensity printed there', async (file, frequency, intensity) => {
    const { frequenciesPerCm, irIntensitiesKmPerMol } = await readText(programOf(file), textOf(file));
    expect(irIntensitiesKmPerMol).toHaveLength(frequenciesPerCm!.length);
    expect(irIntensitiesKmPerMol![frequenciesPerCm!.indexOf(frequency)]).toEqual(intensity);
  });

  test.each([
    ['an intensity overflows', 'gaussian/g03_doublet_zmat_optfreq.log', /^$/, ''],
    ['all are zero', 'gaussian/g09_hcn_linear_optfreq.log', /(?<=IR Inten .*)[1-9]/g, '0'],
    ['a line is missing', 'orca/orca6_dvb_freq.out', /^ +8: +150.56 +0.000071.*\n/m, ''],
    ['there is no such column', 'ams/ams2022_ethanol_optfreq.out', /Intensity \(km\/mol\) +Irrep/, 'Mass'],
    ['the program has no dipoles', 'efpmd/water3_hess.out', /^$/, ''],
  ])('there are none, and the job stands, where %s', async (_, file, pattern, replacement) => {
    const reading = await readText(programOf(file), textOf(file).replace(pattern, replacement));
    expect(reading).toMatchObject({ failure: null, frequenciesPerCm: expect.any(Array) });
    expect(reading).not.toHaveProperty('irIntensitiesKmPerMol');
  });
});

test("ORCA's dipole derivatives are read a coordinate a row", async () => {
  const rows = '$dipole_derivatives\n3\n 1.0E-01 0.2 0.3\n 0.4 0.5 0.6\n 0.7 0.8 0.9\n';
  const folder = scratchFolder({
    'a.hess': `$actual_temperature\n 0.0\n\n${rows}\n# 1.5\n$ir_spectrum\n3\n 0.00 0.0\n`,
  });
  expect((await readOrcaDipoleDerivatives(join(folder, 'a.hess'), 3))?.[1]).toEqual({ x: 0.4, y: 0.5, z: 0.6 });
  expect(await readOrcaDipoleDerivatives(join(folder, 'a.hess'), 6)).toBeUndefined();
});

test('printed intensities outlast a new analysis of the Hessian only for the same vibrations', () => {
  const printed = { ...EMPTY_READING, frequenciesPerCm: [785, 2276, 3268], irIntensitiesKmPerMol: [10, 25, 9] };
  expect(intensitiesCarriedOver(printed, [785.2, 2276.3, 3268.9])).toEqual([10, 25, 9]);
  expect(intensitiesCarriedOver(printed, [784.8, 785.1, 2276, 3268])).toEqual([10, 10, 25, 9]);
  expect(intensitiesCarriedOver(printed, [780, 2240, 3250])).toBeUndefined();
  expect(intensitiesCarriedOver(printed, [30, 785, 2276, 3268])).toBeUndefined();
});
