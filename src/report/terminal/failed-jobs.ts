import { remedyFor } from '../../programs/remedies.js';
import type { FailedJob } from '../../search/failure-streaks.js';
import { FIRST_STAGE } from '../../search/setup.js';

const MOST_SHOWN = 5;

function programsWords(jobs: readonly FailedJob[]): string {
  const lines = new Set(jobs.map(({ failure: { cause, detail } }) => `  ${cause}: ${detail}`));
  return `The program said:\n${[...lines].slice(0, MOST_SHOWN).join('\n')}`;
}

function furtherStageOf([{ task }]: readonly FailedJob[]): string | undefined {
  return task.kind === 'candidate' && task.origin.stage !== FIRST_STAGE.name ? task.origin.stage : undefined;
}

export function describeFailedStart(jobs: readonly FailedJob[]): string {
  const stage = furtherStageOf(jobs);
  return [
    `The first ${jobs.length} jobs${stage ? ` of stage ${stage}` : ''} all failed. ${programsWords(jobs)}`,
    ...new Set(jobs.map(({ failure, calculation }) => remedyFor(failure, calculation))),
    '"test 1" runs one job of each kind and keeps its files.',
    ...(stage ? ['Once that is mended, the same command goes on with this stage, and repeats nothing before it.'] : []),
  ].join('\n');
}

export function describeBrokenProgram(jobs: readonly FailedJob[]): string {
  return [
    `The last ${jobs.length} jobs of ${jobs[0].calculation.program} all failed, so the search is suspended. ${programsWords(jobs)}`,
    'Check its licence, its libraries, memory and disk space. The same command then goes on, and tries those structures again.',
    `If the method is at fault, change it and ${furtherStageOf(jobs) ? 'give its stage another name' : 'run with --anew'}.`,
  ].join('\n');
}
