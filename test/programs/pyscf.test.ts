// Each expected value comes from NWChem 7.0.2, run by hand, unless its test names another source.
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import type { Structure } from '../../src/chemistry/geometry.js';
import { distance } from '../../src/chemistry/vectors.js';
import type { JobKind } from '../../src/programs/job.js';
import { findPython } from '../../src/programs/python/interpreter.js';
import { packageFile } from '../../src/system/package-files.js';
import { scratchFolder } from '../support/folders.js';
import { available } from '../support/shared.js';
import { expectToWithstandDamage } from './damage.js';
import { adapterOf, jobOf, launchOf, readText, rigidShare, runJob, structure } from './support.js';

const WATER = structure('O 0 0 0; H .76 .59 0; H -.76 .59 0');

const jobFor = (keywords: string, kind: JobKind, atoms?: Structure) =>
  jobOf(`program PySCF\n${keywords.replaceAll('; ', '\n')}`, kind, atoms);

async function optimiseAndVibrate(keywords: string, atoms: Structure) {
  const job = jobFor(keywords, 'Opt', atoms);
  const opt = await runJob(job);
  expect(opt).toMatchObject({ failure: null, converged: true });
  const afterOpt = { ...job, kind: 'Freq', atoms: opt.atoms!, optimisedEnergyHartree: opt.energyHartree! } as const;
  const freq = await runJob(afterOpt, {}, 'Opt');
  expect(freq.failure).toBeNull();
  return { opt, freq };
}

function expectNear(values: readonly number[] | null | undefined, expected: readonly number[], tolerance: number) {
  expect(values).toHaveLength(expected.length);
  expected.forEach((value, index) => expect(Math.abs(values![index] - value), `${values}`).toBeLessThan(tolerance));
}

const hasPyscf = available(
  ['geometric', 'pyscf.dispersion'].every((name) => findPython(process.env, 'PYSCF_PYTHON', name)),
  'they need `pip install pyscf geometric pyscf-dispersion`.',
);

describe.runIf(hasPyscf)('PySCF', () => {
  test('water has its energy, vibrations and intensities, and its outputs withstand damage', async () => {
    const { opt, freq } = await optimiseAndVibrate('method HF/STO-3G; composition H2O 1; charge 0', WATER);
    expect(opt.energyHartree).toBeCloseTo(-74.965901, 6);
    expect(opt.programGradients).toBeGreaterThan(2);
    expectNear(freq.frequenciesPerCm, [2170.0, 4140.0, 4391.1], 1);
    expectNear(freq.irIntensitiesKmPerMol, [7.237, 44.286, 29.971], 0.05);
    expect(rigidShare(freq.atoms!, freq.lowestMode!)).toBeLessThan(0.01);
    for (const { output } of [opt, freq]) await expectToWithstandDamage('PySCF', output, 10);
    expect((await readText('ASE', freq.output)).failure?.cause).toBe('truncated');
  });

  test('a radical cation has its vibrations and intensities in DFT with density fitting', async () => {
    const keywords = 'method PBE0/6-31G density_fit grid=2; composition H2O 1; charge 1; multiplicity 2';
    const { freq } = await optimiseAndVibrate(keywords, structure('O 0 0 0; H .87 .52 0; H -.87 .52 0'));
    expectNear([freq.energyHartree!], [-75.856595], 1e-4);
    expectNear(freq.frequenciesPerCm!.slice(1), [3248.8, 3347.5], 3);
    expectNear(freq.irIntensitiesKmPerMol!.slice(1), [98.06, 528.58], 2);
    expect(freq.remarks).toBeUndefined();
  });

  test('a def2 basis set gets its core potential, and deuterium its mass', async () => {
    const keywords = 'method HF/def2-SVP; composition D 1 Ag 1; charge 0';
    const { opt, freq } = await optimiseAndVibrate(keywords, structure('H 0 0 0; Ag 0 0 1.7'));
    expect(opt.energyHartree).toBeCloseTo(-146.6257, 4);
    expect(distance(opt.atoms![0], opt.atoms![1])).toBeCloseTo(1.7, 2);
    const reducedMass = (hydrogen: number) => 1 / (1 / hydrogen + 1 / 106.905);
    expectNear(freq.frequenciesPerCm, [1611 * Math.sqrt(reducedMass(1.007825) / reducedMass(2.014102))], 3);
  });

  test.each([
    ['MP2/6-31G', -76.11205, 1e-6, 'Frozen core: 1 orbitals'],
    ['CCSD(T)/6-31G', -76.11972, 1e-6, 'Frozen core: 1 orbitals'],
    ['PBE0-D3(BJ)/6-31G', -76.301514, 3e-6, '13 spherical basis functions'],
  ])('a single point at %s', async (method, energyHartree, tolerance, words) => {
    const result = await runJob(jobFor(`method ${method}; composition H2O 1; charge 0`, 'SinglePoint', WATER));
    expect(result).toMatchObject({ failure: null, converged: null, minimisations: 0, programGradients: 1 });
    expectNear([result.energyHartree!], [energyHartree], tolerance);
    expect(result.output).toContain(words);
  });

  test('a lone ion is one energy', async () => {
    const result = await runJob(jobFor('method HF/def2-SVP; composition Na 1; charge 1', 'Opt'));
    expect(result).toMatchObject({ failure: null, converged: true, energyHartree: expect.closeTo(-161.61343, 5) });
  });

  test('an unstable SCF is followed down, and its spin contamination is reported', async () => {
    const keywords = 'method UHF/6-31G; composition H 2; charge 0';
    const result = await runJob(jobFor(keywords, 'SinglePoint', structure('H 0 0 0; H 0 0 5')));
    // Two hydrogen atoms have −0.498233 Eh each in this basis set, and the symmetric solution lies 0.2 Eh higher.
    expect(result.energyHartree).toBeCloseTo(2 * -0.498233, 5);
    expect(result.remarks).toEqual(['spin contamination (<S^2> = 1.00 instead of 0)']);
  });

  test('an SCF that runs out of cycles is rescued, and has the same energy', async () => {
    const keywords = 'method HF/6-31G; composition H2O 1; charge 0; max_scf 5';
    const result = await runJob(jobFor(keywords, 'SinglePoint', WATER));
    expect(result).toMatchObject({ lastAttempt: 'SinglePoint-3', energyHartree: expect.closeTo(-75.983828, 6) });
  });

  test('an Opt goes on in Cartesian coordinates after an error in geomeTRIC, and stops at its limit', async () => {
    const PYTHONPATH = scratchFolder({
      'sitecustomize.py': `from geometric import errors, internal
def fail(*arguments): raise errors.LinearTorsionError()
internal.DelocalizedInternalCoordinates.calcGrad = fail
`,
    });
    const start = structure('O 0 0 0; H 1.3 0 0; H -0.2 1.2 0');
    const job = jobFor('method HF/STO-3G; composition H2O 1; charge 0; max_opt 2', 'Opt', start);
    const { failure, atoms } = await runJob(job, { PYTHONPATH });
    expect(failure).toEqual({ cause: 'max_cycles', detail: 'Not converged in 2 steps (tried Cartesian coordinates)' });
    expect(distance(atoms![0], atoms![1])).toBeLessThan(1.25);
  });

  const faultOf = (method: string, composition: string, kind: JobKind, env = {}) => {
    const { calculation } = jobFor(`method ${method}; composition ${composition}; charge 0`, kind);
    return adapterOf('PySCF').preflight!(calculation, [kind], { ...process.env, ...env });
  };

  test('an Opt at CCSD(T) is refused before any job', async () => {
    expect(await faultOf('CCSD(T)/6-31G', 'H2O 1', 'Opt')).toMatch(/only single points/);
  });

  test('so is a method that PySCF lacks, or would take for another', async () => {
    const refusals = {
      'B3LIP/def2-SVP': /no functional B3LIP/,
      'PBE0-2/def2-SVP': /no functional PBE0-2/,
      'wB97XD/def2-SVP': /without its own dispersion/,
      'LDA/def2-SVP': /only half a functional/,
      'PBE/6-31G': /no basis set 6-31G for Au/,
      'PBE/cc-pVDZ-PP-NR': /does not describe the core of Au/,
    };
    const inputs = Object.keys(refusals).map(
      (method) => launchOf(jobFor(`method ${method}; composition Au 2; charge 0`, 'Opt')).input,
    );
    // One process checks them all, since importing PySCF takes far longer than a check.
    const script = `import sys, pyscf_job
for path in sys.argv[1:]:
    try: pyscf_job.main(["--check", path])
    except SystemExit as refusal: print(refusal)`;
    const { stdout } = await execa(adapterOf('PySCF').find(process.env)!, ['-c', script, ...Object.keys(inputs)], {
      cwd: scratchFolder(Object.fromEntries(inputs.entries())),
      env: { PYTHONPATH: packageFile('assets') },
    });
    expect(stdout.match(/^@ Error \(input\).*/gm)).toEqual(
      Object.values(refusals).map((words) => expect.stringMatching(words)),
    );
  });

  test('D4 passes that check only where its package can be imported', async () => {
    expect(await faultOf('r2SCAN-D4/def2-SVP', 'Au 2', 'Opt')).toBeUndefined();
    const PYTHONPATH = scratchFolder({ 'sitecustomize.py': 'import sys\nsys.modules["pyscf.dispersion"] = None\n' });
    expect(await faultOf('r2SCAN-D4/def2-SVP', 'Au 2', 'Opt', { PYTHONPATH })).toMatch(/pip install pyscf-dispersion/);
  });
});
