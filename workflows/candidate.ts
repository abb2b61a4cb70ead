import { upsertSearchAttributes } from '@temporalio/workflow';
import { keeping } from './activity-options.js';
import { ATTRIBUTES } from './attributes.js';
import type { CandidateTask, ChildInput, ScreeningTask, Task, TaskReport } from './contracts.js';
import { Jobs } from './jobs.js';

/** The cycle of manual §3.5. The search starts the branches of a saddle point as candidates of their own. */
async function optimise({ firstCycle, maxFreq, canReoptimise }: CandidateTask, jobs: Jobs): Promise<void> {
  for (let cycle = firstCycle; cycle <= maxFreq; cycle++) {
    const opt = await jobs.run('Opt', cycle);
    if (opt === 'failed' || opt === 'duplicate') return;
    if (opt === 'converged') {
      await jobs.run('Freq', cycle);
      return;
    }
    // A ReOpt spends one frequency job on its Hessian, and its result needs another.
    if (canReoptimise && cycle < maxFreq) {
      if ((await jobs.run('Freq', cycle)) === 'failed') return;
      const reopt = await jobs.run('ReOpt', cycle);
      if (reopt === 'failed' || reopt === 'duplicate') return;
    }
  }
}

async function conclude({ task, searchAttributes }: ChildInput<Task>, jobs: Jobs): Promise<TaskReport> {
  const report = jobs.report ?? (await keeping('Record the outcome').concludeTask(task.name, 'complete'));
  if (searchAttributes) {
    upsertSearchAttributes([
      { key: ATTRIBUTES.outcome, value: report.outcome },
      ...(report.energyHartree === null ? [] : [{ key: ATTRIBUTES.energy, value: report.energyHartree }]),
    ]);
  }
  await jobs.release();
  return report;
}

/** Takes one structure to a verified minimum, or finds that it leads to none, or to a known one. */
export async function candidate(input: ChildInput<CandidateTask>): Promise<TaskReport> {
  const jobs = new Jobs(input.task.name);
  await optimise(input.task, jobs);
  return conclude(input, jobs);
}

/** Breeds and relaxes many trials at the cheap level. The best new ones become candidates. */
export async function screening(input: ChildInput<ScreeningTask>): Promise<TaskReport> {
  const jobs = new Jobs(input.task.name);
  await jobs.run('Screen', 1);
  return conclude(input, jobs);
}
