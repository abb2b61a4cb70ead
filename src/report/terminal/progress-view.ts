import type { Progress } from '../../search/progress.js';
import type { StageSummary } from '../../search/results.js';
import { formatDuration } from '../wording.js';

const BAR_WIDTH = 28;

function stageLine({ name, program, done, taken, offered, best, winner_at_edge: isAtEdge }: StageSummary): string {
  const count = done === 0 && best === null ? 'no result yet' : `${done} of ${taken} done, taken from ${offered}`;
  return `Stage:    ${name} (${program}), ${count}${best ? `, best ${best.name}` : ''}${isAtEdge ? ', from the edge of the cut' : ''}`;
}

/** The lines under the status lines, and those of `status`. */
export function progressLines(progress: Progress, isRunning: boolean): string[] {
  const { done, total, outcomes, best, jobs, seconds_left: secondsLeft } = progress;
  const filled = total === 0 ? 0 : Math.round((BAR_WIDTH * done) / total);
  const timeLeft = secondsLeft === null ? 'time left not yet known' : `about ${formatDuration(secondsLeft)} left`;
  const outlook = progress.stop_reason ?? (progress.stopping ? 'stopping' : progress.paused ? 'paused' : timeLeft);
  const noMinimum = outcomes.saddle + outcomes.aborted + outcomes.cancelled;
  const running = jobs.map(
    ({ name, job, seconds }) => `${name} ${job}${isRunning ? ` (${formatDuration(seconds)})` : ''}`,
  );
  return [
    `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${done}/${total}  ${progress.stop_reason ? 'ended by' : `${progress.phase},`} ${outlook}`,
    `Best:     ${best ? `${best.name}  E = ${best.energy.toFixed(9)} Eh  (population ${progress.stages?.findLast((stage) => stage.best)?.population ?? progress.population})` : 'none yet'}`,
    `Outcomes: ${outcomes.viable} viable, ${outcomes.duplicate} duplicate, ${noMinimum} aborted, ${outcomes.failed} failed${outcomes.unverified > 0 ? `, ${outcomes.unverified} unverified` : ''}`,
    ...(progress.stages ?? []).map(stageLine),
    ...(isRunning || running.length > 0
      ? [`${isRunning ? 'Running: ' : 'To redo: '} ${running.join(', ') || 'nothing'}`]
      : []),
  ];
}
