// Opens the series of an output folder: the unfinished one, or else a new one.
import { randomBytes, randomInt } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { goesOnFromLibraries, SEED_RANGE } from '../archive/begin.js';
import type { Layout } from '../archive/layout.js';
import { readState } from '../archive/record-reader.js';
import { hasStageWork } from '../archive/reopen.js';
import { resumedSetup } from '../archive/resume.js';
import { beginSeries, readSeriesState, SeriesRecord } from '../archive/series-record.js';
import { faultAt } from '../formats/text.js';
import { randomIndex, randomStream } from '../genetics/random.js';
import type { Input } from '../search/input/input.js';
import { changedKeywords } from '../search/input/keywords.js';
import { levelDifferences } from '../search/level-of-theory.js';
import type { SeriesInput } from '../search/series/read-series.js';
import { donorOf, type Donor } from '../search/series/seeds.js';
import { SERIES_FORMAT, type SeriesEvent, type SeriesHeader, type SeriesState } from '../search/series/state.js';
import { setupOf, type Setup } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { InputError } from '../system/errors.js';
import type { FolderLock } from '../system/lock.js';
import { packageVersion } from '../system/package-files.js';
import type { RunOptions } from './run-search.js';

export interface OpenedSeries {
  readonly record: SeriesRecord;
  /** Each with its own seed. */
  readonly inputs: ReadonlyMap<string, Input>;
  readonly donors: ReadonlyMap<string, Donor>;
  /** The id of the unfinished series that `--anew` gave up, whose programs may still be running. */
  readonly givenUp: string | undefined;
}

type Options = Pick<RunOptions, 'cwd' | 'anew' | 'startMs' | 'logger'>;

const ANEW = 'Undo that, or run with --anew to give it up.';
const AMOUNTS = ['1D', '2D', '3D', 'matings', 'unchanged'];

/** A seed in the input is the series'. That of each search follows from it. */
function withSeed(input: Input, seed: number | null): Input {
  const own = seed === null ? null : randomIndex(randomStream(seed, input.settings.name), SEED_RANGE);
  return { ...input, settings: { ...input.settings, seed: own } };
}

function isAsAsked(state: SearchState, given: Input, cwd: string): boolean {
  const input = withSeed(given, given.settings.seed);
  try {
    resumedSetup(state, input, setupOf(input, cwd));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
  return !changedKeywords(state.settings, input.settings).some((keyword) => AMOUNTS.includes(keyword));
}

/** Where the input asks for more than the last series finished, as with a wider range, only the rest is searched. */
function keptFrom(earlier: SeriesState, layout: Layout, { inputs, plan }: SeriesInput, cwd: string): string[] {
  const kept = [...inputs].flatMap(([name, input]) => {
    const state = earlier.phaseOf(name) === 'finished' ? readState(layout.ofSearch(name)) : undefined;
    const isComplete = state?.isPublished && state.stopReason !== 'stopped' && state.stopReason !== 'jobs_failing';
    return isComplete && isAsAsked(state, input, cwd) ? name : [];
  });
  return plan.clusters.every(({ name }) => kept.includes(name)) ? [] : kept;
}

function newHeader(
  layout: Layout,
  series: SeriesInput,
  earlier: SeriesState | undefined,
  options: Options,
): SeriesHeader {
  return {
    type: 'series',
    format: SERIES_FORMAT,
    id: randomBytes(4).toString('hex'),
    startedAt: new Date().toISOString(),
    version: packageVersion(),
    seed: series.largest.settings.seed ?? randomInt(SEED_RANGE),
    anew: options.anew ?? false,
    kept: earlier?.isPublished ? keptFrom(earlier, layout, series, options.cwd) : [],
    plan: series.plan,
  };
}

/** A single search only warns of this. Here the old energies would go into every difference, and could not be told apart. */
function checkLevelOfLibraries(state: SearchState, setup: Setup, { file, lines, settings }: Input): void {
  const changes = levelDifferences(state.setup.stages[0].calculation, setup.stages[0].calculation);
  if (changes.length === 0 || !goesOnFromLibraries(setup) || state.stage().population.length === 0) return;
  const remedy = 'Set `reoptimize 1` to calculate them again, or `restart 0` to start anew, or choose another name.';
  throw faultAt(
    file,
    lines.method ?? lines.program,
    `the structures of ${settings.name} were made with ${changes.join(', ')}. ${remedy}`,
  );
}

/** Throws, with nothing changed, where the input no longer fits what has been calculated. */
export function openSeries(layout: Layout, lock: FolderLock, series: SeriesInput, options: Options): OpenedSeries {
  const { cwd, logger, anew } = options;
  const { file, lines, settings } = series.largest;
  const earlier = readSeriesState(layout);
  const unfinished = earlier?.isPublished ? undefined : earlier;
  if (!anew && !earlier && readState(layout)?.isPublished === false)
    throw faultAt(file, undefined, `the input became a series while the search ${layout.name} is unfinished. ${ANEW}`);
  const resumed = anew ? undefined : unfinished;
  const header = resumed?.header ?? newHeader(layout, series, earlier, options);
  if ((settings.seed ?? header.seed) !== header.seed)
    throw faultAt(file, lines.seed, `seed changed from ${header.seed} while the series is unfinished. ${ANEW}`);

  const inputs = new Map<string, Input>();
  const donors = new Map<string, Donor>();
  const corrections: SeriesEvent[] = [];
  const changes = new Set<string>();
  for (const [name, given] of series.inputs) {
    const state = readState(layout.ofSearch(name));
    const phase = resumed?.phaseOf(name) ?? (header.kept.includes(name) ? 'finished' : 'waiting');
    const asWritten = withSeed(given, settings.seed);
    const setup = setupOf(asWritten, cwd);
    const hasWork = state !== undefined && (!state.isPublished || hasStageWork(state, setup));
    // A search that goes on keeps the seed that it began with, which may be that of an earlier series.
    inputs.set(name, hasWork && !anew ? asWritten : withSeed(given, header.seed));
    if (phase === 'waiting' && state) checkLevelOfLibraries(state, setup, given);
    if (phase === 'waiting') continue;
    if (state) {
      for (const change of resumedSetup(state, asWritten, setup).changes) changes.add(change);
      donors.set(name, donorOf(state));
    }
    const now = !state ? 'waiting' : !hasWork ? 'finished' : phase === 'finished' ? 'held' : phase;
    if (now !== phase) corrections.push({ type: 'phase', name, phase: now });
  }

  if (resumed) {
    logger.info(`Resuming the unfinished series of ${header.startedAt}.`);
    for (const change of changes) logger.info(`Applied to the searches that have not ended: ${change}.`);
  } else {
    for (const path of [layout.temporal, layout.inbox, layout.summary]) rmSync(path, { recursive: true, force: true });
    mkdirSync(layout.inbox);
    beginSeries(layout, header, earlier);
    if (header.kept.length > 0)
      logger.info(`These searches have ended, and stay as they are: ${header.kept.join(', ')}.`);
  }
  const record = new SeriesRecord(layout, lock, options.startMs);
  try {
    const lastStage = setupOf(series.largest, cwd).stages.at(-1)?.name as string;
    for (const event of [...corrections, { type: 'run', plan: series.plan, lastStage } as const]) record.record(event);
  } catch (error) {
    record.close();
    throw error;
  }
  return { record, inputs, donors, givenUp: anew ? unfinished?.header.id : undefined };
}
