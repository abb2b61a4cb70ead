import { rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { JobRunner } from '../../src/jobs/job-runner.js';
import type { JobKind, JobResult } from '../../src/programs/job.js';
import { readIfPresent } from '../../src/system/files.js';
import { folderOfScripts } from '../deploy/support.js';
import { adapterOf, isInstalled, jobOf, structure } from '../programs/support.js';
import { scratchFolder } from '../support/folders.js';
import { isAlive, repeats } from '../support/gate.js';
import { searchFolder, until } from '../support/search.js';

const EV_PER_HARTREE = 27.211386;

/** A Morse potential of 1 eV with opposite charges of 0.5 e, which notes its jobs and has the fault that a job's name asks for. */
const MODULE = `import os, time
from pathlib import Path
from ase.calculators.morse import MorsePotential

HERE = Path(__file__).parent

class Own(MorsePotential):
    implemented_properties = ["energy", "forces", "dipole"]

    def __init__(self, log=None):
        super().__init__()
        self.jobs = []
        self.log = log and open(log, "w")

    def calculate(self, atoms, *rest):
        super().calculate(atoms, *rest)
        job = "/".join(Path.cwd().parts[-3 if "trial" in Path.cwd().name else -2 :])
        if job not in self.jobs:
            self.jobs.append(job)
            with open(HERE / "jobs", "a") as file:
                print(os.getpid(), job, file=file)
        if "crash" in job:
            os.abort()
        while "hang" in job or (job == "c_2/Opt1" and (HERE / "held").exists()):
            time.sleep(0.05)
        self.results["energy"] *= len(self.jobs)
        self.results["dipole"] = 0.5 * (atoms.positions[0] - atoms.positions[1])
`;

function jobsIn(folder: string) {
  const lines = (readIfPresent(join(folder, 'jobs')) ?? '').split('\n').slice(0, -1);
  const pids = lines.map((line) => Number.parseInt(line));
  return { names: lines.map((line) => line.split(' ')[1]), pids, processes: [...new Set(pids)] };
}

function worker(method = 'own.Own', env = {}) {
  const keywords = `program ASE\nmethod ${method}\ncomposition H 2\ncharge 0`;
  const job = jobOf(keywords, 'SinglePoint', structure('H 0 0 0; H 0 0 1'), { 'own.py': MODULE });
  const warnings: string[] = [];
  const logger = { info: () => undefined, verbose: () => undefined, warn: (text: string) => void warnings.push(text) };
  const runner = new JobRunner({ scratchFolder: scratchFolder(), cores: 1, env: { ...process.env, ...env }, logger });
  onTestFinished(() => runner.close());
  async function run(name: string, kind: JobKind = 'SinglePoint', searchId = 'a') {
    const work = { job: { ...job, kind }, previousStep: null };
    const request = { searchId, step: { name, kind, cycle: 1 }, work, timeLimitSeconds: name === 'hang' ? 1 : null };
    const { result } = await runner.run(request, job.calculation);
    await runner.release(searchId, name);
    return result as JobResult;
  }
  const folder = dirname(job.rootPath);
  return { runner, run, warnings, folder, jobs: () => jobsIn(folder) };
}

const ofDepth = (ev: number) => ({ failure: null, energyHartree: expect.closeTo(-ev / EV_PER_HARTREE, 7) });

describe.runIf(isInstalled('ASE'))('an ASE calculator', () => {
  test('serves every kind of job from one process, keeps nothing of the job before, and ends with the worker', async () => {
    const { runner, run, jobs } = worker();
    expect(await run('first')).toMatchObject({ ...ofDepth(1), converged: null });
    expect(await run('second', 'Opt')).toMatchObject({ ...ofDepth(1), converged: true });
    // The intensity of a diatomic is 974.88 km/mol times the square of its charges, over its reduced mass.
    const irIntensitiesKmPerMol = [expect.closeTo((974.88 * 0.5 ** 2) / (1.007825 / 2), 1)];
    expect(await run('third', 'Freq')).toMatchObject({ ...ofDepth(1), irIntensitiesKmPerMol });
    expect(jobs().processes.map(isAlive)).toEqual([true]);
    await runner.close();
    expect(jobs().processes.map(isAlive)).toEqual([false]);
  });

  test('loses one job to a crash, one to a hang, and none to being killed while idle', async () => {
    const { run, jobs, warnings } = worker();
    await run('first');
    expect(await run('crash')).toMatchObject({ failure: { cause: 'truncated' }, exitCode: 134 });
    expect(await run('second')).toMatchObject(ofDepth(1));
    expect((await run('hang')).failure?.cause).toBe('time_limit');
    expect(await run('third')).toMatchObject(ofDepth(1));
    process.kill(jobs().pids.at(-1)!, 'SIGKILL');
    expect(await run('fourth')).toMatchObject(ofDepth(1));
    expect(repeats(jobs().names)).toEqual([]);
    expect(jobs().processes.map(isAlive)).toEqual([false, false, false, true]);
    expect(warnings).toEqual([]);
  });

  test('is loaded again for a new search, since its module may have changed', async () => {
    const { run, folder } = worker();
    await run('first');
    writeFileSync(join(folder, 'own.py'), MODULE.replace('__init__()', '__init__(epsilon=2)'));
    expect(await run('first', 'SinglePoint', 'b')).toMatchObject(ofDepth(2));
  });

  const withoutInput = () => {
    const python = `#!/bin/sh\n'${adapterOf('ASE').find(process.env)}' "$@" </dev/null\n`;
    return { ASE_PYTHON: join(folderOfScripts({ python }), 'python') };
  };

  test.each([
    ['writes files', () => worker('own.Own(log="own.log")')],
    ['runs under a wrapper that passes no input', () => worker('own.Own', withoutInput())],
  ])('gets a process for each job where it %s', async (_, start) => {
    const { run, jobs } = start();
    for (const name of ['first', 'second']) expect(await run(name)).toMatchObject(ofDepth(1));
    expect(jobs().processes.map(isAlive)).toEqual([false, false]);
  });

  test('screens, finishes its job when the run is killed, and repeats none when the search goes on', async () => {
    const search = searchFolder(
      'program ASE\nmethod own.Own\nscreen_program ASE\nscreen_method own.Own\nstrategy adaptive\nscreen_trials 4\n' +
        'composition H 4\ncharge 0\n3D 1\nmatings 1\nparallel 1\nseed 1\n',
      { 'own.py': MODULE, held: '' },
    );
    const open = () => rmSync(join(search.folder, 'held'), { force: true });
    onTestFinished(open);
    const jobs = () => jobsIn(search.folder);
    const killed = search.run();
    await until(() => jobs().names.includes('c_2/Opt1'));
    killed.kill('SIGKILL');
    await killed;
    expect(jobs().processes.map(isAlive)).toEqual([true]);
    open();
    await until(() => !isAlive(jobs().pids[0]));
    const { exitCode, all } = await search.run();
    expect(exitCode, all).toBe(0);
    expect(all).toMatch(/c_2: Opt 1 Converged/);
    expect(jobs().names).toContainEqual(expect.stringMatching(/trial2$/));
    expect(repeats(jobs().names)).toEqual([]);
    expect(jobs().processes.filter(isAlive)).toEqual([]);
  });
});
