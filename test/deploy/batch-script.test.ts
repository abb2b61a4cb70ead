import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SCHEDULERS } from '../../src/app/batch/schedulers.js';
import { batchScript, runSeconds, shellWord } from '../../src/app/batch/script.js';
import { readIfPresent } from '../../src/system/files.js';
import { scratchFolder } from '../support/folders.js';
import { folderOfScripts } from './support.js';

const FINISH_A_JOB = `echo '{"type":"job"}' >> "$OUT_DIR/record"`;

/** Starts a batch script around a stand-in for `cluster-search` that ends as the test needs. */
function startJob(scheduler: string, search: string, { mayRequeue = true, refuse = false } = {}) {
  const folder = join(scratchFolder(), `my run (1) é #% 'a' "b" $(touch hit) \`touch hit\``);
  mkdirSync(folder);
  writeFileSync(join(folder, 'record'), '{"type":"job"}\n');
  const queue = `#!/bin/sh\necho "\${0##*/} $*" >> "$OUT_DIR/requeued"\nexit ${refuse ? 1 : 0}\n`;
  const bin = folderOfScripts({ search: `#!/bin/bash\n${search}\n`, scontrol: queue, qsub: queue });
  const scriptFile = join(folder, 'job.sh');
  const script = batchScript({
    scheduler: SCHEDULERS.get(scheduler)!,
    resources: { jobName: 'c', cores: 2, limitSeconds: 3600, parallelEnvironment: 'smp' },
    extraDirectives: [],
    mayRequeue,
    command: [join(bin, 'search')],
    env: { PATH: `${bin}:${process.env.PATH}`, LD_LIBRARY_PATH: join(folder, 'lib') },
    inputFile: join(folder, 'c.in'),
    workFolder: folder,
    outputFolder: folder,
    recordFiles: [join(folder, 'record')],
    logFile: join(folder, 'log'),
    scriptFile,
  });
  writeFileSync(scriptFile, script);
  const local = scratchFolder();
  const env = { PATH: process.env.PATH, TMPDIR: local, SLURM_JOB_ID: '42', CLUSTER_SEARCH_CORES: '99' };
  const job = execa('bash', [scriptFile], { cwd: local, env, extendEnv: false, reject: false });
  return { job, bin, folder, local, scriptFile, read: (name: string) => readIfPresent(join(folder, name)) };
}

describe('a batch script', () => {
  it("runs the search with the user's paths as they are, on local scratch that it removes", async () => {
    const search =
      'printf "%s\\n" "$@" "$PWD" "$OUT_DIR" "${CLUSTER_SEARCH_CORES-unset}" "$CLUSTER_SEARCH_SCRATCH" > seen';
    const { job, folder, local, read } = startJob(
      'slurm',
      `${search}; touch "$CLUSTER_SEARCH_SCRATCH/job"; echo hello`,
    );
    expect((await job).exitCode).toBe(0);
    const seen = read('seen')!.trim().split('\n');
    expect(seen.pop()).toContain(join(local, 'cluster-search.'));
    expect(seen).toEqual(['run', '--wall-time', '3420s', join(folder, 'c.in'), folder, folder, 'unset']);
    expect(read('log')).toContain('hello');
    expect(readdirSync(local)).toEqual([]);
    expect(existsSync(join(folder, 'hit'))).toBe(false);
  });

  it('restores the search paths of the shell that submitted it', async () => {
    const { job, bin, folder, read } = startJob('sge', 'printf "%s\\n" "${PATH%%:*}" "$LD_LIBRARY_PATH" > seen');
    await job;
    expect(read('seen')).toBe(`${bin}\n${join(folder, 'lib')}\n`);
  });

  it.each([
    ['slurm', 0, () => 'scontrol requeue 42\n'],
    ['pbs', 0, (script: string) => `qsub ${script}\n`],
    ['torque', 0, (script: string) => `qsub ${script}\n`],
    ['sge', 99, () => undefined],
  ])('requeues at the time limit under %s', async (scheduler, exitCode, request) => {
    const { job, local, scriptFile, read } = startJob(scheduler, `${FINISH_A_JOB}; exit 75`);
    expect((await job).exitCode).toBe(exitCode);
    expect(read('requeued')).toBe(request(scriptFile));
    expect(readdirSync(local)).toEqual([]);
  });

  describe.each(['slurm', 'pbs', 'sge'])('under %s, does not requeue', (scheduler) => {
    it.each([
      ['a finished search', `${FINISH_A_JOB}; exit 0`, 0, /exit code 0/],
      ['a failure', `${FINISH_A_JOB}; exit 1`, 1, /exit code 1/],
      ['bad input', 'exit 2', 2, /exit code 2/],
      ['a killed search', `${FINISH_A_JOB}; kill -KILL $$`, 137, /exit code 137/],
      ['a search that finished nothing', `echo '{"type":"run"}' >> record; exit 75`, 75, /longer --time/],
    ])('%s', async (_, search, exitCode, message) => {
      const { job, read } = startJob(scheduler, search);
      expect((await job).exitCode).toBe(exitCode);
      expect(read('requeued')).toBeUndefined();
      expect(read('log')).toMatch(message);
    });
  });

  it.each([
    [{ mayRequeue: false }, /time limit\. Submit again/],
    [{ refuse: true }, /refused\. Submit again/],
  ])('says how to go on after %j', async (options, message) => {
    const { job, read } = startJob('pbs', `${FINISH_A_JOB}; exit 75`, options);
    expect((await job).exitCode).toBe(75);
    expect(read('log')).toMatch(message);
  });

  it.each([143, 75])('lets a cancelled search suspend, and does not requeue it on exit code %i', async (exitCode) => {
    const suspend = `sleep 0.2; ls -d "$CLUSTER_SEARCH_SCRATCH" > suspended; exit ${exitCode}`;
    const search = `trap '${suspend}' TERM; ${FINISH_A_JOB}; touch started; while :; do sleep 0.05; done`;
    const { job, local, read } = startJob('slurm', search);
    await expect.poll(() => read('started'), { timeout: 60_000 }).toBe('');
    job.kill('SIGTERM');
    expect((await job).exitCode).toBe(exitCode);
    expect(read('suspended')).toContain(local);
    expect(read('requeued')).toBeUndefined();
    expect(readdirSync(local)).toEqual([]);
  });

  it('leaves between 30 s and 5 min for suspending', () => {
    expect([60, 3600, 86_400].map(runSeconds)).toEqual([30, 3420, 86_100]);
  });

  it('carries any text as one word on one line', () => {
    const unit = fc.constantFrom(...`'"\\$\`!#;&|<>(){}*~ \t\n\raé-`);
    const texts = fc.sample(fc.string({ unit }), { seed: 1, numRuns: 500 });
    const words = texts.map(shellWord).join(' ');
    expect(words).not.toMatch(/[\n\r]/);
    const { stdout } = execaSync('bash', { input: `printf '%s\\0' ${words}`, cwd: scratchFolder() });
    expect(stdout.split('\0').slice(0, -1)).toEqual(texts);
  });
});
