import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { workerQueueOf } from '../../src/temporal/task-queues.js';
import { scratchFolder } from '../support/folders.js';
import { gatedProgram } from '../support/gate.js';
import { cli, searchFolder, until } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { temporalOf, temporalService } from '../support/temporal.js';
import { runWithoutTemporal } from '../support/without-temporal.js';

const WATER = 'program NWChem\nmethod HF/STO-3G\ncomposition H2O 1\ncharge 0\n1D 1\nmatings 0\nmax_opt 1\nseed 1\n';

test.runIf(hasProgram('nwchem'))('of two workers, one is killed for good between an Opt and its ReOpt', async () => {
  const service = await temporalService();
  const nwchem = gatedProgram('nwchem', ['c_1/ReOpt1']);
  const workers = [scratchFolder(), scratchFolder()].map((scratch) => ({
    scratch,
    process: cli(scratch, ['worker', '--cores', '1', '--scratch', '.'], { ...service, ...nwchem.env }),
  }));
  await until(() => workers.every(({ process }) => process.printed().includes('NWChem')));
  const search = searchFolder(WATER);
  const run = search.run({ ...service, NWCHEM: '/nowhere' }, '--cores', '0');

  const held = await nwchem.launched('c_1/ReOpt1');
  const workerOf = ({ folder }: { folder: string }) => workers.find(({ scratch }) => folder.startsWith(scratch))!;
  const victim = workerOf(held);
  victim.process.kill('SIGKILL');
  await victim.process;
  process.kill(held.pid, 'SIGKILL');
  rmSync(victim.scratch, { recursive: true, maxRetries: 5 });
  nwchem.open();

  const { exitCode, all } = await run;
  expect(exitCode, all).toBe(0);
  expect(nwchem.launches().map((launch) => [launch.job, workerOf(launch) === victim])).toEqual([
    ...['Opt1', 'Freq1', 'ReOpt1'].map((job) => [`c_1/${job}`, true]),
    // The Hessian went with the first worker's disk.
    ...['ReOpt1-Freq', 'ReOpt1', 'Opt2', 'Freq2'].map((job) => [`c_1/${job}`, false]),
  ]);
  expect(all).toMatch(/Opt 1 Not Converged[^]*ReOpt 1 Converged[^]*## Viable ##/);
  expect(search.summary().best.energy).toBeCloseTo(-74.965901, 5);
  expect(search.text('c_1.out')).toMatch(/Optimization converged[^]*Projected Frequencies/);
});

test.runIf(hasProgram('mopac'))('a clean-up that was lost with its worker is asked for again', async () => {
  const service = await temporalService();
  const mopac = gatedProgram('mopac', ['c_1/Freq1']);
  const scratch = scratchFolder();
  const startWorker = () => cli(scratch, ['worker', '--scratch', '.'], { ...service, ...mopac.env });
  const worker = startWorker();
  const search = searchFolder('program MOPAC\nmethod PM7\ncomposition H 2\ncharge 0\n1D 1\nmatings 0\nseed 1\n');
  const run = search.run(service, '--cores', '0');
  const taskFolder = dirname((await mopac.launched('c_1/Freq1')).folder);
  const { client, idOf } = await temporalOf(search);

  // The run stands still until the worker has delivered its last job and died.
  run.kill('SIGSTOP');
  mopac.open();
  await until(async () => !(await client.workflow.getHandle(idOf('c_1')).describe()).raw.pendingActivities?.length);
  worker.kill('SIGKILL');
  await worker;
  run.kill('SIGCONT');
  const taskQueue = { name: workerQueueOf(join(taskFolder, '../..')) };
  const lost = await client.withDeadline(Date.now() + 60_000, () =>
    client.workflowService.pollActivityTaskQueue({ namespace: 'default', taskQueue }),
  );
  expect(lost.activityType?.name).toBe('release');
  expect(existsSync(taskFolder)).toBe(true);

  startWorker();
  expect((await run).exitCode).toBe(0);
  expect(existsSync(taskFolder)).toBe(false);
});

test('a run that leaves its jobs to workers says so when there are none', async () => {
  const run = searchFolder('program builtin\ncomposition Ar 2\ncharge 0\n').run(
    await temporalService(),
    '--cores',
    '0',
  );
  expect((await until(() => /WARNING.*/.exec(run.printed())))[0]).toMatch(/No worker with key \w{12} .* builtin /);
});

test.runIf(hasProgram('xtb'))(
  'a stage added to a finished search waits for the worker that has its program',
  async () => {
    const service = await temporalService();
    const input = 'composition H2O 2\ncharge 0\nprogram builtin\nmethod TIP4P\nseed 1\n3D 2\nmatings 1\n';
    const search = searchFolder(input);
    await runWithoutTemporal(search.folder);
    const before = search.text('c_all.xyz');

    search.write('search.in', `${input}stage sp\n  program xtb\n  job single_point\n  keep 1\nend\n`);
    const run = search.run({ ...service, XTB: '/nowhere' });
    await until(() => /WARNING: No worker .* xtb jobs, so stage sp waits/.test(run.printed()) || run.exitCode !== null);
    expect(await search.status()).toMatchObject({ phase: 'sp', stages: [{ name: 'sp', taken: 1, done: 0 }] });
    const xtb = gatedProgram('xtb', []);
    cli(scratchFolder(), ['worker', '--scratch', '.'], { ...service, ...xtb.env });
    const { exitCode, all } = await run;
    expect(exitCode, all).toBe(0);
    expect(all).toContain('xtb was not found here, so its jobs are left to workers');
    expect([xtb.jobs(), search.text('c_all.xyz')]).toEqual([['c_sp_1/SinglePoint1'], before]);
    // The bare xtb gives two molecules of water about -10.15 Eh.
    expect(search.summary()).toMatchObject({ matings: 1, best: { name: 'c_sp_1', energy: expect.closeTo(-10.15, 1) } });
    expect(search.text('c_sp_1.out')).toContain('TOTAL ENERGY');
  },
);
