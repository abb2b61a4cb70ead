import { expect, test } from 'vitest';
import { gatedXtb, isAlive } from '../support/gate.js';
import { searchFolder } from '../support/search.js';
import { hasProgram } from '../support/shared.js';

const WATER =
  'composition H2O 5\ncharge 0\nprogram builtin\nmethod TIP4P\nseed 1\nmax_freq 1\nparallel 1\n3D 12\nmatings 0\n';
const template = (job: string) => `$cmd --gfn 2 ${job}\n$symmetry\n   maxat=0\n$end\n`;

test.runIf(hasProgram('xtb'))(
  'in mid-refinement, an edited template is refused, and refine 0 ends the refinement',
  async () => {
    const input = (count: number) => `${WATER}refine ${count}\nrefine_program xtb\nrefine_method template\n`;
    const search = searchFolder(input(3), { 'xtb.Opt': template('--opt tight'), 'xtb.Freq': template('--hess') });
    const xtb = gatedXtb('c_refined_2/Opt1');
    const run = search.run(xtb.env);
    const program = await xtb.launched('c_refined_2/Opt1');
    expect((await search.status()).phase).toBe('refine');
    expect(await search.command('add', '--matings', '1')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('matings of this search are over'),
    });
    run.kill('SIGKILL');
    await run;

    search.write('xtb.Opt', template('--opt loose'));
    expect(await search.run(xtb.env)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('other templates'),
    });
    search.write('search.in', input(0));
    expect((await search.run(xtb.env)).exitCode).toBe(0);
    expect(isAlive(program.pid)).toBe(false);
    expect(xtb.jobs()).toEqual(['trial/Opt1', '1/Opt1', '1/Freq1', '2/Opt1'].map((job) => `c_refined_${job}`));
    // The pentamer has about -25.4 Eh on GFN2, and -0.06 Eh on TIP4P.
    expect(search.library('refined_converged').map(({ energyHartree }) => Math.round(energyHartree!))).toEqual([-25]);
  },
);

test('outside freq_window a structure gets no frequencies, and no place in the population', async () => {
  const bipyramid = [0, 1, 2, 3, 4]
    .map((k) => `Ar ${0.96 * Math.cos(1.2566 * k)} ${0.96 * Math.sin(1.2566 * k)} 0\n`)
    .join('');
  const search = searchFolder(
    'program builtin\ncomposition Ar 7\ncharge 0\nenergy_window -1\nseed 1\nparallel 1\nfreq_window 0.6\nbuild 1\n3D 12\nmatings 0\n',
    {
      'c_population.xyz': `7\n\n${bipyramid}Ar 0 0 0.57\nAr 0 0 -0.57\n`,
    },
  );
  const { stdout } = await search.run();
  const energies = (library: string) => search.library(library).map(({ energyHartree }) => energyHartree!);
  // LJ7 has four minima, at -16.505, -15.935, -15.593 and -15.533.
  expect(energies('population')[0]).toBeCloseTo(-16.505384, 6);
  expect(Math.max(...energies('converged'))).toBeLessThan(-15.905);
  expect(energies('unverified').map((energy) => energy.toFixed(3))).toEqual(expect.arrayContaining(['-15.593']));
  expect(Math.min(...energies('unverified'))).toBeGreaterThan(-15.905);
  expect(stdout).toMatch(/^c_\d+: Unverified .*outside freq_window/m);
});
