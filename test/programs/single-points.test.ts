import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { KCAL_MOL_PER_HARTREE } from '../../src/chemistry/units.js';
import { readFinishedJob } from '../../src/programs/finished-job.js';
import type { Job } from '../../src/programs/job.js';
import { readInput } from '../../src/search/input/input.js';
import { setupOf } from '../../src/search/setup.js';
import { scratchFolder } from '../support/folders.js';
import { hasShared, sharedFile } from '../support/shared.js';
import { adapterOf, isInstalled, launchOf, runJob, structure } from './support.js';

/** It is far from any level's minimum, so that an optimisation would show. */
const WATER = structure('O 0 0 0; H 0.99 0 0; H -0.3 0.93 0');
const [NEUTRAL, CATION] = ['composition H2O 1\ncharge 0', 'composition H2O 1\ncharge 1\nmultiplicity 2'];

function singlePointOf(system: string, program: string, method?: string, atoms = WATER, files = {}): Job {
  const stage = `stage sp\njob single_point\nprogram ${program}\n${method ? `method ${method}\n` : ''}end`;
  const folder = scratchFolder({ 'search.in': `program xtb\n${system}\n${stage}`, ...files });
  const { calculation } = setupOf(readInput('search.in', folder), folder).stages[1];
  return { kind: 'SinglePoint', root: 'c_1', rootPath: join(folder, 'c_1'), atoms, calculation };
}

// The values are those of the bare xtb and MOPAC, and for NWChem those of PySCF.
describe.each<[string, [string, string, number, number][]]>([
  [
    'xtb',
    [
      [NEUTRAL, 'GFN2 --opt', -5.0694838, 6],
      [CATION, 'GFN2', -4.4009835, 6],
    ],
  ],
  [
    'MOPAC',
    [
      [NEUTRAL, 'PM7 GNORM=0.1', -57.05838 / KCAL_MOL_PER_HARTREE, 6],
      [CATION, 'PM7', 215.80888 / KCAL_MOL_PER_HARTREE, 5],
    ],
  ],
  [
    'NWChem',
    [
      [NEUTRAL, 'MP2/6-31G', -76.1139853, 5],
      [NEUTRAL, 'CCSD/6-31G', -76.1205863, 5],
      [NEUTRAL, 'CCSD(T)/6-31G', -76.121664, 5],
      [CATION, 'CCSD(T)/6-31G', -75.6898023, 5],
    ],
  ],
])('%s', (program, cases) => {
  test.runIf(isInstalled(program)).each(cases)('%j with %s', async (system, method, energyHartree, digits) => {
    expect(await runJob(singlePointOf(system, program, method))).toMatchObject({
      ...{ failure: null, converged: null, minimisations: 0 },
      energyHartree: expect.closeTo(energyHartree, digits),
    });
  });
});

test.runIf(isInstalled('NWChem')).each([
  ['Na', 'charge 1', -161.6605825],
  ['H', 'charge 0\nmultiplicity 2', -0.4982329],
])('CCSD(T) of a lone %s is that of PySCF', async (element, state, energyHartree) => {
  const job = singlePointOf(
    `composition ${element} 1\n${state}`,
    'NWChem',
    'CCSD(T)/6-31G',
    structure(`${element} 0 0 0`),
  );
  expect(await runJob(job)).toMatchObject({ failure: null, energyHartree: expect.closeTo(energyHartree, 5) });
});

test.runIf(isInstalled('MOPAC'))('a template that optimises is no single point', async () => {
  const job = singlePointOf(NEUTRAL, 'MOPAC', 'template', WATER, { 'MOPAC.SinglePoint': 'PM7\n\n\n%(xyz)s\n' });
  expect((await runJob(job)).failure).toMatchObject({ cause: 'input', detail: expect.stringContaining('optimised') });
});

test.each([
  ['ORCA', 'DLPNO-CCSD(T) def2-TZVP def2-TZVP/C TightOpt', /^! DLPNO-CCSD\(T\) def2-TZVP def2-TZVP\/C\n! TightSCF\n/],
  ['g03', 'CCSD(T)/cc-pVTZ Opt=Tight', /^# CCSD\(T\)\/cc-pVTZ\nSCF=\(MaxCycle=128,Tight\)$/m],
  ['g16', 'MP2/6-31G SCF=Conver=9', /^SCF=\(MaxCycle=128,Conver=9\)$/m],
  ['ADF', undefined, /^End Input$/m],
  ['AMS', undefined, /^Task SinglePoint\nSystem/],
  ['ADFUFF', undefined, /^Task SinglePoint\nSystem/],
  ['EFPMD', undefined, /^run_type sp$/m],
])('the input for %s %s asks for one energy, from no earlier job', (program, method, wanted) => {
  const job = singlePointOf(NEUTRAL, program, method);
  const { input } = launchOf(job);
  expect(input).toMatch(wanted);
  expect(input).toMatch(/0\.990000/);
  expect(input).not.toMatch(/opt|geom|freq|restart|read|previous/i);
  expect(adapterOf(program).restartFiles?.(job) ?? []).toEqual([]);
});

test('EFPMD refuses a single point whose fragments the geometry does not place', () => {
  expect(() => singlePointOf('composition N2 2\ncharge 0', 'EFPMD')).toThrow('turn about its own axis');
});

test.runIf(hasShared()).each([
  ['g09', 'gaussian/g09_water_ccsdt.log', -75.017760423],
  ['g16', 'gaussian/g16_water_mp2.log', -75.002282128],
])('a real single point of %s gives its correlated energy', async (program, file, energyHartree) => {
  const adapter = { ...adapterOf(program), outputFile: () => file };
  expect(
    await readFinishedJob(adapter, singlePointOf(NEUTRAL, program), dirname(sharedFile('program-outputs/any'))),
  ).toMatchObject({
    failure: null,
    energyHartree: expect.closeTo(energyHartree, 8),
  });
});
