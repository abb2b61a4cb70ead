// A whole search in this process, one job at a time. It has the product's record, decisions and files, and costs
// milliseconds where a run on Temporal costs seconds.
import { join } from 'node:path';
import { Recorder } from '../../activities/recorder.js';
import { lockSearch, openSearch } from '../../src/app/open-search.js';
import { publish } from '../../src/app/publish.js';
import { checkPrograms } from '../../src/app/run-search.js';
import type { SearchThread } from '../../src/app/search-thread.js';
import { beginSearch } from '../../src/archive/begin.js';
import { Layout } from '../../src/archive/layout.js';
import { readState } from '../../src/archive/record-reader.js';
import { JobRunner } from '../../src/jobs/job-runner.js';
import type { Environment } from '../../src/programs/adapter.js';
import { runBuiltinJob } from '../../src/programs/builtin/index.js';
import type { JobKind } from '../../src/programs/job.js';
import { narrate } from '../../src/report/terminal/narration.js';
import { DECISIONS, type Decide } from '../../src/search/decisions.js';
import { readInput } from '../../src/search/input/input.js';
import { NO_COST } from '../../src/search/job-protocol.js';
import { nextAction } from '../../src/search/schedule.js';
import { setupOf, type Setup } from '../../src/search/setup.js';
import { statusOf } from '../../src/search/status.js';
import { resultsOf } from '../../src/search/summary.js';
import type { CandidateTask } from '../../src/search/tasks.js';

interface Options {
  readonly env?: Environment;
  readonly cores?: number;
  readonly anew?: boolean;
  /** The run is suspended, or stopped as by `stop --now`, where this candidate would begin. */
  readonly suspendAt?: string;
  readonly stopAt?: string;
}

/** Runs `search.in` of the folder. `jobs` are those that ran, such as `c_1/Opt`. */
export async function runWithoutTemporal(folder: string, { suspendAt, stopAt, cores = 1, ...given }: Options = {}) {
  const input = readInput('search.in', folder);
  const setup = setupOf(input, folder);
  const layout = new Layout(folder, input.settings.name);
  const [lines, jobs]: string[][] = [[], []];
  const print = (line: string) => void lines.push(line);
  const logger = { info: print, warn: (line: string) => print(`WARNING: ${line}`), verbose: () => undefined };
  const [env, { signal }] = [{ ...process.env, ...given.env }, new AbortController()];
  const options = { input, cwd: folder, outputFolder: folder, env, cores, signal, logger, startMs: 0 };
  const thread = {
    begin: async (now: Setup, stagesOnly: boolean) => beginSearch(layout, now, readState(layout), stagesOnly),
    writeReport: async () => undefined,
  } as unknown as SearchThread;
  checkPrograms(options, setup, cores);
  const lock = await lockSearch(layout, options);
  const runner = new JobRunner({ scratchFolder: join(folder, 'scratch'), cores, env, logger });
  try {
    const { archive } = await openSearch({ layout, lock, thread, slots: 1, cores }, setup, {
      ...{ ...options, anew: given.anew },
      onEvent: (...happened) => narrate(...happened).forEach(print),
    });
    const { state } = archive;
    const decide = (async (name, ...args) => Reflect.apply(DECISIONS[name], null, [state, ...args])) as Decide;
    const recorder = new Recorder(archive, decide, async () => false);
    const runJob = async ({ name, firstCycle }: CandidateTask, kind: JobKind) => {
      const [task, step] = [state.open.get(name)!, { name, kind, cycle: firstCycle }];
      const [work, calculation] = [recorder.issueJob(task, step), state.calculationOf(task)];
      const request = { searchId: state.header.id, step, work, timeLimitSeconds: null };
      const result =
        'job' in work && calculation.program === 'builtin'
          ? { ...NO_COST, exitCode: 0, ...runBuiltinJob({ ...work.job, calculation }) }
          : (await runner.run(request, calculation)).result;
      jobs.push(`${name}/${kind}`);
      await recorder.recordJob({ step, result, output: null });
      return recorder.verdictOn(step);
    };
    while (state.stopReason === null) {
      const action = nextAction(statusOf(state, []), 0);
      if (action.type === 'breed') await recorder.fillOrder(action.serial, action.order);
      else if (action.type !== 'start') await recorder.endPhase();
      else if (action.task.name === suspendAt) break;
      else if (action.task.name === stopAt) recorder.steer('update/stop', 'stop', [{ now: true }]);
      else {
        const task = action.task as CandidateTask;
        if ((await runJob(task, task.isSinglePoint ? 'SinglePoint' : 'Opt')) === 'converged')
          await runJob(task, 'Freq');
        await recorder.concludeTask(task.name, false);
      }
    }
    if (state.stopReason !== null) await publish(archive, thread, logger, signal);
    archive.close();
    return { state, results: resultsOf(state), jobs, printed: lines.join('\n') };
  } finally {
    await runner.close();
    lock.release();
  }
}
