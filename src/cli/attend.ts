import type { RunOptions } from '../app/run-search.js';
import type { Screen } from '../report/terminal/screen.js';
import { interruption, loggerOn } from './console.js';
import { createOutputFolder } from './output-folder.js';
import type { RunFlags } from './run.js';

export interface Attendance {
  readonly options: Omit<RunOptions, 'input' | 'series'>;
  readonly screen: Screen;
}

/** EX_TEMPFAIL of sysexits.h: try again later. */
const WALL_TIME_EXIT_CODE = 75;

/** Runs a search or a series until it ends, or Ctrl-C or the wall time suspends it. `work` resolves to whether it ended. */
export async function attend(
  screen: Screen,
  flags: RunFlags,
  wallTimeSeconds: number | null,
  work: (attendance: Attendance) => Promise<boolean>,
): Promise<void> {
  const suspension = interruption();
  // Polled, since a timer cannot be set more than 24 days ahead.
  const clock =
    wallTimeSeconds === null
      ? undefined
      : setInterval(() => {
          if (process.uptime() >= wallTimeSeconds) suspension.abort(WALL_TIME_EXIT_CODE);
        }, 250);
  try {
    const options = {
      ...{
        outputFolder: createOutputFolder(),
        cwd: process.cwd(),
        env: process.env,
        cores: flags.cores,
        anew: flags.anew,
      },
      signal: suspension.signal,
      startMs: 0,
      logger: loggerOn(screen, flags),
    };
    if (await work({ options, screen })) return;
  } catch (error) {
    // A suspension cuts short a wait for the disk, and a batch system's signal may reach a starting server too.
    if (!suspension.signal.aborted) throw error;
  } finally {
    clearInterval(clock);
  }
  process.exitCode = suspension.signal.reason as number;
  const why = process.exitCode === WALL_TIME_EXIT_CODE ? ' at the wall-time limit' : '';
  screen.print(`Suspended${why}. The same command goes on from here.`);
}
