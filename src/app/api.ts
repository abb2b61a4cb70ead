import { resolve } from 'node:path';
import type { SearchResults } from '../search/results.js';
import { readInput, readSettings } from '../search/input/input.js';
import type { Environment } from '../programs/adapter.js';
import type { EventListener } from '../archive/archive.js';
import { phaseLine } from '../report/series/terminal.js';
import { narrate, statusLinesOf } from '../report/terminal/narration.js';
import { readSeries, type SeriesInput } from '../search/series/read-series.js';
import { seriesSummaryOf, type SeriesSummary } from '../search/series/results.js';
import { UserError } from '../system/errors.js';
import { SeriesHandle } from './attach-series.js';
import { SearchHandle } from './attach.js';
import { makeOutputFolder } from './output-folder.js';
import { runSearch, type RunOptions } from './run-search.js';
import { runSeries } from './run-series.js';

export interface StartOptions {
  /** Takes the place of the working directory, for the input file, its libraries and templates. */
  readonly cwd?: string;
  /** `OUT_DIR`, else `cwd`, by default. */
  readonly outputFolder?: string;
  /** This process's own, by default. */
  readonly env?: Environment;
  /** Gets the status lines and warnings. Nothing is printed. */
  readonly onLine?: (line: string) => void;
}

export interface RunningSearch {
  readonly search: SearchHandle;
  /** Settles when the search has ended or is suspended; `summary.stop_reason` is null for the second. */
  readonly done: Promise<SearchResults>;
  /** Ends the running programs and leaves the search ready to be started again. */
  suspend(): Promise<SearchResults>;
}

export interface RunningSeries {
  readonly series: SeriesHandle;
  /** Settles when the series has ended, or with null when it is suspended. */
  readonly done: Promise<SeriesSummary | null>;
  suspend(): Promise<SeriesSummary | null>;
}

function foldersOf({ cwd = '.', env = process.env, outputFolder }: StartOptions): {
  cwd: string;
  outputFolder: string;
} {
  return { cwd: resolve(cwd), outputFolder: resolve(cwd, outputFolder ?? env.OUT_DIR ?? '.') };
}

interface Started<Results> {
  readonly done: Promise<Results>;
  suspend(): Promise<Results>;
}

/** Resolves once the run takes signals. */
async function start<Results>(
  options: StartOptions,
  warnings: readonly string[],
  run: (options: Omit<RunOptions, 'input' | 'series'>, onLine: (line: string) => void) => Promise<Results>,
): Promise<Started<Results>> {
  const { env = process.env, onLine = (): void => undefined } = options;
  const folders = foldersOf(options);
  const warn = (message: string): void => onLine(`WARNING: ${message}`);
  for (const warning of warnings) warn(warning);
  makeOutputFolder(folders.outputFolder);
  const suspension = new AbortController();
  let onStarted = (): void => undefined;
  const started = new Promise<void>((resolve) => (onStarted = resolve));
  const logger = { info: onLine, warn, verbose: () => undefined };
  const done = run(
    { env, ...folders, onStarted, logger, signal: suspension.signal, startMs: performance.now() },
    onLine,
  );
  await Promise.race([started, done]);
  const suspend = (): Promise<Results> => {
    suspension.abort();
    return done;
  };
  return { done, suspend };
}

/** Starts or resumes the search of an input file in this process. Resolves once it takes signals. */
export async function startSearch(inputFile: string, options: StartOptions = {}): Promise<RunningSearch> {
  const { cwd, outputFolder } = foldersOf(options);
  const input = readInput(inputFile, cwd);
  const started = await start(options, input.warnings, async (common, onLine) => {
    const onEvent: EventListener = (event, updates, state) =>
      narrate(event, updates, state).forEach((line) => onLine(line));
    return (await runSearch({ ...common, input, onEvent })).results;
  });
  return { search: new SearchHandle(outputFolder, input.settings.name), ...started };
}

function seriesIn(inputFile: string, cwd: string): SeriesInput {
  const series = readSeries(inputFile, cwd);
  if (series) return series;
  throw new UserError(`${inputFile} has one size and one multiplicity, and so is no series.`);
}

/** The same for a series. */
export async function startSeries(inputFile: string, options: StartOptions = {}): Promise<RunningSeries> {
  const { cwd, outputFolder } = foldersOf(options);
  const series = seriesIn(inputFile, cwd);
  const started = await start(options, [...series.warnings, ...series.plan.skipped], async (common, onLine) => {
    const { results } = await runSeries({
      ...{ ...common, series },
      onPhase: (name, phase, result) => onLine(phaseLine(name, phase, result?.results.summary)),
      onEvent: (_, updates) => statusLinesOf(updates).forEach((line) => onLine(line)),
    });
    return results ? seriesSummaryOf(results) : null;
  });
  return { series: new SeriesHandle(outputFolder, series.largest.settings.name), ...started };
}

export function attachSeries(inputFile: string, options: Omit<StartOptions, 'onLine'> = {}): SeriesHandle {
  const { cwd, outputFolder } = foldersOf(options);
  return new SeriesHandle(outputFolder, seriesIn(inputFile, cwd).largest.settings.name);
}

/** The search of an input file, whether another process runs it, it is suspended, or it has ended. */
export function attachSearch(inputFile: string, options: Omit<StartOptions, 'onLine'> = {}): SearchHandle {
  const { cwd, outputFolder } = foldersOf(options);
  return new SearchHandle(outputFolder, readSettings(resolve(cwd, inputFile)).name);
}
