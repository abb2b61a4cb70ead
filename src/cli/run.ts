import type { SearchState } from '../search/state.js';
import { progressOf } from '../search/progress.js';
import { UserError } from '../system/errors.js';
import { readInput, type Input } from '../search/input/input.js';
import { DURATION } from '../formats/values.js';
import { calculationFor } from '../search/calculation.js';
import { describeFailedStart } from '../report/terminal/failed-jobs.js';
import { narrate } from '../report/terminal/narration.js';
import { preamble } from '../report/terminal/preamble.js';
import { progressLines } from '../report/terminal/progress-view.js';
import { Screen } from '../report/terminal/screen.js';
import { readSeries } from '../search/series/read-series.js';
import { runSearch } from '../app/run-search.js';
import { attend, type Attendance } from './attend.js';
import type { Loudness } from './console.js';
import { createOutputFolder } from './output-folder.js';
import { writeMissingTemplates } from './templates.js';

export interface RunFlags extends Loudness {
  readonly detach?: boolean;
  readonly anew?: boolean;
  readonly cores?: number;
  readonly wallTime?: string;
}

export async function run(file: string, flags: RunFlags): Promise<void> {
  const series = readSeries(file);
  const input = series?.largest ?? readInput(file);
  const { settings } = input;
  if (!flags.detach) for (const warning of (series ?? input).warnings) console.error(`WARNING: ${warning}`);
  if (settings.filter !== null) return (await import('./filter.js')).runFilter(input, createOutputFolder());
  if (writeMissingTemplates(input, process.cwd())) return;
  const isSearch = settings.inputs === 0 && settings.test === 0;
  const calculation = calculationFor(input, 'search', process.cwd());
  const wallTimeSeconds = flags.wallTime === undefined ? settings.wall_time : parseWallTime(flags.wallTime);
  if (isSearch && flags.detach) return (await import('./detach.js')).detach(input, createOutputFolder(), flags);
  const screen = new Screen();
  screen.print(preamble(input, calculation));
  if (!isSearch) return (await import('./test-jobs.js')).runTestJobs(input, createOutputFolder());
  await attend(screen, flags, wallTimeSeconds, async (attendance) =>
    series ? (await import('./run-series.js')).runSeriesOnScreen(series, attendance) : search(input, attendance),
  );
}

function parseWallTime(text: string): number | null {
  const parsed = DURATION.schema.safeParse(text);
  if (!parsed.success) throw new UserError(`--wall-time takes ${DURATION.expected}.`);
  return parsed.data;
}

/** Resolves to false where the search was suspended. */
async function search(input: Input, { options, screen }: Attendance): Promise<boolean> {
  let lastEventMs = 0;
  const showProgress = (state: SearchState): void =>
    screen.showProgress(() =>
      progressLines(progressOf(state, state.seconds + (performance.now() - lastEventMs) / 1000), true),
    );
  const { results, failedJobs } = await runSearch({
    ...options,
    input,
    onEvent: (event, updates, state) => {
      lastEventMs = performance.now();
      const lines = narrate(event, updates, state);
      if (lines.length > 0) screen.print(lines.join('\n'));
      showProgress(state);
    },
  }).finally(() => screen.hideProgress());
  if (!results.summary.stop_reason) return false;
  if (failedJobs) {
    const message = describeFailedStart(failedJobs);
    throw results.summary.stop_reason === 'jobs_failing' ? new UserError(message) : new Error(message);
  }
  const { epilogue } = await import('../report/terminal/epilogue.js');
  screen.print(epilogue(results, options.outputFolder, input.file));
  return true;
}
