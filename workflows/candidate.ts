import { upsertSearchAttributes } from '@temporalio/workflow';
import { ATTRIBUTES } from '../src/search/attributes.js';
import type { CandidateTask, Task } from '../src/search/tasks.js';
import { record } from './activities.js';
import { Jobs } from './jobs.js';

export interface TaskInput<T extends Task = Task> {
  readonly task: T;
  /** Set where an earlier workflow's jobs for this task ran on a known worker. */
  readonly workerQueue: string | null;
  /** False on a service that would not register our search attributes. */
  readonly searchAttributes: boolean;
}

/**
 * Takes one structure to a verified minimum, or finds that it leads to none, or to a known one. A saddle point ends
 * the candidate too, and the search starts its two branches as candidates of their own. A stage of single
 * points is given minima, and only calculates their energies.
 */
export async function candidate(input: TaskInput<CandidateTask>): Promise<void> {
  const { firstCycle, maxFreq, canReoptimise, isSinglePoint } = input.task;
  const jobs = new Jobs(input.task.name, input.workerQueue);
  if (isSinglePoint) {
    await jobs.run('SinglePoint', 1);
    return conclude(input, jobs);
  }
  for (let cycle = firstCycle; cycle <= maxFreq; cycle++) {
    const opt = await jobs.run('Opt', cycle);
    if (opt === 'converged') {
      // Where the Freq disagrees with its Opt, the next cycle optimises again from the Freq's orbitals.
      if ((await jobs.run('Freq', cycle)) !== 'mismatch') break;
    } else if (opt !== 'unconverged') {
      break;
    } else if (canReoptimise && cycle < maxFreq) {
      // A ReOpt spends one frequency job on its Hessian, and its result needs another.
      if ((await jobs.run('Freq', cycle)) !== 'hessian') break;
      const reopt = await jobs.run('ReOpt', cycle);
      if (reopt !== 'converged' && reopt !== 'unconverged') break;
    }
  }
  await conclude(input, jobs);
}

/** Breeds and relaxes many trials at a cheap level. The best new ones become candidates. */
export async function screening(input: TaskInput): Promise<void> {
  const jobs = new Jobs(input.task.name, input.workerQueue);
  await jobs.run('Screen', 1);
  await conclude(input, jobs);
}

async function conclude({ task, searchAttributes }: TaskInput, jobs: Jobs): Promise<void> {
  const { outcome, energyHartree, areFilesRemoved } = await record('Record the outcome').concludeTask(task.name, false);
  if (searchAttributes) {
    upsertSearchAttributes([
      { key: ATTRIBUTES.outcome, value: outcome },
      ...(energyHartree === null ? [] : [{ key: ATTRIBUTES.energy, value: energyHartree }]),
    ]);
  }
  if (!areFilesRemoved) await jobs.releaseFiles();
}
