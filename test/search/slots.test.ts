import { expect, test } from 'vitest';
import { gatedProgram, gatedXtb, WATER_ON_XTB } from '../support/gate.js';
import { searchFolder } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { temporalBinary } from '../support/temporal.js';

test.runIf(hasProgram('xtb'))('a slow build does not hold up the matings, and still counts', async () => {
  const search = searchFolder(`${WATER_ON_XTB.replace('H2O 2', 'H2O 4')}3D 8\nmatings 2\nmax_freq 1\nparallel 2\n`);
  const xtb = gatedXtb('c_1/Opt1');
  const run = search.run(xtb.env);
  await xtb.launched('c_10/Opt1');
  xtb.open();
  const { exitCode, stdout } = await run;
  expect(exitCode).toBe(0);
  expect(stdout).not.toContain('Cancelled');
  expect(search.events().filter(({ type, name }) => type === 'job' && name === 'c_1')).not.toEqual([]);
  expect(search.summary()).toMatchObject({ stop_reason: 'matings', candidates: 10, matings: 2 });
});

test.runIf(hasProgram('xtb'))('the last refinement starts early, and its job waits for a core', async () => {
  const refinement = 'refine 3\nrefine_program xtb\nrefine_method GFN2\n';
  const search = searchFolder(
    `composition H2O 5\ncharge 0\nprogram builtin\nmethod TIP4P\nseed 1\nmax_freq 1\n3D 12\nmatings 0\n${refinement}`,
  );
  const xtb = gatedXtb('all');
  const run = search.run(xtb.env, '--cores', '2');
  await Promise.all([xtb.launched('c_refined_1/Opt1'), xtb.launched('c_refined_2/Opt1')]);
  await search.issued('c_refined_3');
  expect(xtb.jobs()).toHaveLength(2);
  xtb.open();
  expect((await run).exitCode).toBe(0);
  expect(xtb.jobs().filter((job) => job === 'c_refined_3/Opt1')).toHaveLength(1);
});

test.runIf(hasProgram('xtb'))('the first job runs while the server starts, and only once', async () => {
  const search = searchFolder(`${WATER_ON_XTB}3D 3\nmatings 0\nmax_freq 1\nparallel 2\n`);
  const xtb = gatedXtb();
  const temporal = gatedProgram('temporal', ['all'], await temporalBinary());
  const run = search.run({ ...xtb.env, CLUSTER_SEARCH_TEMPORAL: temporal.path });
  await xtb.launched('c_1/Opt1');
  temporal.open();
  const { exitCode, stdout } = await run;
  expect(exitCode).toBe(0);
  expect(stdout).not.toContain('Going on from the record');
  expect(
    xtb
      .jobs()
      .filter((job) => job.endsWith('Opt1'))
      .sort(),
  ).toEqual(['c_1/Opt1', 'c_2/Opt1', 'c_3/Opt1']);
});
