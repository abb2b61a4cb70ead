import type { Entry, StationaryPoint } from '../genetics/candidate.js';
import type { FinishedEvent, JobEvent } from './events.js';
import type { OpenCandidate } from './tasks.js';

export const GROWING_LIBRARIES = ['all', 'aborted', 'converged', 'duplicate', 'viable', 'unverified'] as const;
export type GrowingLibrary = (typeof GROWING_LIBRARIES)[number];
export type Library = GrowingLibrary | 'population';

/** A structure's way into libraries, with the status line that announces it, if any. */
export interface LibraryUpdate {
  readonly stage: string;
  readonly entry: Entry;
  readonly libraries: readonly GrowingLibrary[];
  readonly message?: string;
  readonly remark?: string;
}

function asDuplicate(stage: string, entry: Entry, twin: string): LibraryUpdate {
  const named = { ...entry, comment: `${entry.comment} == ${twin}` };
  return { stage, entry: named, libraries: ['duplicate'], message: `== ${twin}` };
}

function asFailed({ origin: { stage }, entry }: OpenCandidate, { kind, exitCode, failure }: JobEvent): LibraryUpdate {
  const remark = `${kind}, ${failure?.cause}: ${failure?.detail}`;
  return { stage, entry, libraries: ['aborted'], message: `Failed (${exitCode})`, remark };
}

export function updatesAfterJob(task: OpenCandidate, job: JobEvent): LibraryUpdate[] {
  const { origin, entry } = task;
  const line = (message: string, libraries: GrowingLibrary[] = [], remark?: string): LibraryUpdate[] => [
    { stage: origin.stage, entry, libraries, message, remark },
  ];
  const marks = [job.reacted && 'reacted', job.dissociated && 'dissociated', ...(job.remarks ?? [])].filter(Boolean);
  const step = `${job.kind} ${job.cycle}`;
  switch (job.verdict) {
    case 'failed':
      return [asFailed(task, job)];
    case 'unconverged':
      return line(`${step} Not Converged`);
    case 'converged':
      return line(`${step} Converged`);
    case 'duplicate':
      return [
        ...(job.kind === 'ReOpt' ? line(`${step} Converged`) : []),
        asDuplicate(origin.stage, entry, job.twin ?? ''),
      ];
    case 'unverified':
      return line('Unverified', ['unverified'], ['outside freq_window', ...marks].join(', '));
    case 'hessian':
      return [];
    case 'mismatch':
      return line(`${step} Not Verified`, [], job.failure?.detail);
    case 'minimum':
      return line('## Viable ##', ['converged', 'viable'], marks.join(', '));
    case 'energy':
      return line('Single Point', ['converged', 'viable'], marks.join(', '));
    case 'saddle':
      return line('Frequencies', ['converged'], marks.join(', '));
  }
}

export function updatesAfterOutcome(
  task: OpenCandidate,
  { outcome, discards }: FinishedEvent,
  displaced: readonly StationaryPoint[],
): LibraryUpdate[] {
  const { entry, lastJob } = task;
  const { stage } = task.origin;
  if (outcome === 'failed' && lastJob?.verdict === 'mismatch') return [asFailed(task, lastJob)];
  if (outcome === 'saddle' || outcome === 'aborted' || outcome === 'cancelled') {
    return [{ stage, entry, libraries: ['aborted'], message: outcome === 'cancelled' ? 'Cancelled' : 'Aborted' }];
  }
  return discards.flatMap(({ name, twin }) => {
    const discarded = displaced.find((member) => member.name === name) ?? entry;
    return twin === null ? [] : [asDuplicate(stage, discarded, twin)];
  });
}
