import { setMaxListeners } from 'node:events';
import { rmSync } from 'node:fs';
import { Layout } from '../archive/layout.js';
import { readState } from '../archive/record-reader.js';
import { readSeriesResults, type SeriesRecord } from '../archive/series-record.js';
import { availableCores } from '../jobs/cores.js';
import { JobRunner } from '../jobs/job-runner.js';
import type { FailedJob } from '../search/failure-streaks.js';
import { searchesOf } from '../search/series/plan.js';
import type { SeriesInput } from '../search/series/read-series.js';
import { seriesSummaryOf, type SeriesResults } from '../search/series/results.js';
import { programsOf, setupOf, type Setup } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { isDiskFullError, whenRoom } from '../system/disk.js';
import { writeAtomically } from '../system/files.js';
import type { Contact } from '../system/lock.js';
import { loadSigner } from '../system/owner-only.js';
import { obtainTemporal } from '../temporal/binary.js';
import { STOP_NOW, takeStopNow, watchForStopNow } from './inbox.js';
import { lockSearch } from './open-search.js';
import { openSeries, type OpenedSeries } from './open-series.js';
import { explainRefusedWrite } from './output-folder.js';
import { databaseFolders } from './own-server.js';
import { checkLevels } from './preflight.js';
import { checkPrograms, describeContact, explained, scratchFolderOf, type RunOptions } from './run-search.js';
import { SeriesSearches, type SeriesOptions } from './series-searches.js';
import { withTemporal } from './with-temporal.js';

export interface RunSeriesOptions extends Omit<RunOptions, 'input' | 'series'>, Pick<SeriesOptions, 'onPhase'> {
  readonly series: SeriesInput;
  /** Called once the record is open. */
  readonly onOpened?: (record: SeriesRecord, searches: SeriesSearches) => void;
}

export interface SeriesRunResult {
  /** Undefined where the series was suspended. */
  readonly results: SeriesResults | undefined;
  /** Set where not one job of some cluster succeeded. */
  readonly failedJobs: readonly FailedJob[] | undefined;
}

/** Runs the series of an input file, or goes on with it, until it ends or is suspended. */
export async function runSeries(given: RunSeriesOptions): Promise<SeriesRunResult> {
  const { series, env, logger } = given;
  const asSearch = { ...given, input: series.largest, series: undefined };
  const setup = setupOf(series.largest, given.cwd);
  const cores = given.cores ?? availableCores(env);
  checkPrograms(asSearch, setup, cores);
  loadSigner(env);
  const layout = new Layout(given.outputFolder, setup.settings.name);
  const lock = await lockSearch(layout, asSearch).catch((error) => Promise.reject(explainRefusedWrite(error)));
  let opened: OpenedSeries | undefined;
  const stopNow = watchForStopNow(layout, () => opened?.record.state.steering.stop === 'now');
  const options = { ...given, cores, signal: AbortSignal.any([given.signal, stopNow.signal]) };
  const write = <T>(work: () => T): Promise<T> =>
    whenRoom(layout.outputFolder, { warn: logger.warn, signal: options.signal }, work);
  try {
    const executable = env.TEMPORAL_ADDRESS ? null : await obtainTemporal(env, logger.info);
    await checkLevels(layout, setup, searchAtLevelsOf(series, layout), asSearch);
    opened = await write(() => openSeries(layout, lock, series, given));
    const { record, givenUp } = opened;
    const runnerFor = (id: string): JobRunner =>
      new JobRunner({ scratchFolder: scratchFolderOf(layout, id, env), cores: coresFor(setup, cores), env, logger });
    if (givenUp) await runnerFor(givenUp).close();
    const failedJobs = await work({ ...opened, setup, executable, runner: runnerFor(record.state.header.id) }, options);
    if (record.state.stopReason === null) return { results: undefined, failedJobs };

    takeStopNow(layout);
    rmSync(scratchFolderOf(layout, record.state.header.id, env), { recursive: true, force: true, maxRetries: 2 });
    const results = readSeriesResults(layout, record.state, setup.settings);
    const { writeSeriesFiles } = await import('../report/series/files.js');
    await write(() => writeSeriesFiles(results, layout.outputFolder));
    await write(() => writeAtomically(layout.summary, `${JSON.stringify(seriesSummaryOf(results), null, 2)}\n`));
    await write(() => record.record({ type: 'published' }));
    return { results, failedJobs };
  } finally {
    stopNow.end();
    opened?.record.close();
    lock.release();
  }
}

/** A search that has begun with the charge and spin of the largest cluster. Its levels have been checked before. */
function searchAtLevelsOf({ plan, largest: { settings } }: SeriesInput, layout: Layout): SearchState | undefined {
  const alike = searchesOf(plan).find(
    ({ charge, multiplicity }) => charge === settings.charge && multiplicity === settings.multiplicity,
  );
  return alike && readState(layout.ofSearch(alike.name));
}

/** Each search may fill all of `parallel`, so it is the pool of cores that holds the series as a whole to it. */
function coresFor({ settings, stages }: Setup, cores: number): number {
  const processors = Math.max(...stages.map(({ calculation }) => calculation.processors));
  return Math.min(cores, (settings.parallel ?? Infinity) * processors);
}

interface Parts extends OpenedSeries {
  readonly setup: Setup;
  readonly runner: JobRunner;
  /** Temporal's CLI, or null on a service. */
  readonly executable: string | null;
}

/** Returns when the series has ended or is suspended, and throws where a fault suspended it. No program is left running. */
async function work(parts: Parts, options: RunSeriesOptions): Promise<readonly FailedJob[] | undefined> {
  const { record, runner, setup, executable } = parts;
  const { env, logger } = options;
  const { state, layout, lock } = record;
  const halt = new AbortController();
  const signal = AbortSignal.any([options.signal, lock.lost, halt.signal]);
  setMaxListeners(0, signal);
  const suspend = (error: unknown): void => halt.abort(error);
  const searches = new SeriesSearches({ ...options, ...parts, signal, suspend });
  options.onOpened?.(record, searches);
  const onContact = (contact: Contact): void => {
    lock.announce(contact);
    options.onStarted?.();
    logger.info(describeContact(contact));
  };
  try {
    const { id } = state.header;
    const shared = { id, programs: programsOf(setup), runner, signer: loadSigner(env), env, logger, signal };
    await withTemporal({ ...shared, executable, databaseFolders: databaseFolders(layout, id, env) }, async (host) => {
      await (await import('./serve-series.js')).serveSeries(host, { record, searches, suspend, onContact });
      return state.stopReason !== null;
    });
  } catch (error) {
    suspend(error);
  } finally {
    await runner.close();
  }
  if (state.stopReason !== null) return searches.failedJobs;
  if (signal.reason === STOP_NOW) {
    await stopWithoutTemporal(searches);
    if (!halt.signal.aborted) searches.end();
    if (state.stopReason !== null) return searches.failedJobs;
  }
  try {
    record.record({ type: 'suspended' });
  } catch (error) {
    if (!isDiskFullError(error)) throw error;
  }
  const fault = signal.reason === STOP_NOW ? halt.signal.reason : signal.reason;
  if (fault !== options.signal.reason) throw explained(fault);
  return undefined;
}

/** Each search that has begun is opened once more, finds the run stopped, and closes its record. */
async function stopWithoutTemporal(searches: SeriesSearches): Promise<void> {
  searches.steer(`update/${STOP_NOW}`, 'stop', [{ now: true }]);
  for (const { name, phase } of searches.status().searches) {
    if (phase !== 'waiting') searches.open(name, { serve: async () => undefined, refresh: () => undefined });
    await searches.whenAllClosed();
  }
}
