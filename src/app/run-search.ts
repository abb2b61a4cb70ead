import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Recorder, type SeriesRole } from '../../activities/recorder.js';
import type { Archive, EventListener } from '../archive/archive.js';
import { Layout } from '../archive/layout.js';
import { readState } from '../archive/record-reader.js';
import { hasStageWork } from '../archive/reopen.js';
import { availableCores } from '../jobs/cores.js';
import { JobRunner } from '../jobs/job-runner.js';
import type { Environment } from '../programs/adapter.js';
import { describeBrokenProgram } from '../report/terminal/failed-jobs.js';
import type { FailedJob } from '../search/failure-streaks.js';
import type { Input } from '../search/input/input.js';
import type { SearchResults } from '../search/results.js';
import { missingPrograms, programsOf, setupOf, type Setup } from '../search/setup.js';
import { stagesAhead } from '../search/stage-changes.js';
import { resultsOf } from '../search/summary.js';
import { isDiskFullError, lacksRoom } from '../system/disk.js';
import { errorMessage, UserError } from '../system/errors.js';
import type { Contact } from '../system/lock.js';
import type { Logger } from '../system/logger.js';
import { loadSigner, ownFolder } from '../system/owner-only.js';
import { obtainTemporal } from '../temporal/binary.js';
import { STOP_NOW, takeStopNow, watchForStopNow } from './inbox.js';
import { lockSearch, openSearch } from './open-search.js';
import { explainRefusedWrite } from './output-folder.js';
import { databaseFolders } from './own-server.js';
import { publish } from './publish.js';
import { SearchThread } from './search-thread.js';
import type { ServeOptions } from './serve-search.js';
import { withTemporal } from './with-temporal.js';

export interface RunOptions {
  readonly input: Input;
  /** Where templates are looked for. */
  readonly cwd: string;
  readonly outputFolder: string;
  readonly env: Environment;
  /** All that we were given, by default. With 0 the jobs are left to workers. */
  readonly cores?: number;
  /** Gives up an unfinished search. */
  readonly anew?: boolean;
  /** Suspends the search. */
  readonly signal: AbortSignal;
  /** When the run began, by `performance.now()`. */
  readonly startMs: number;
  readonly logger: Logger;
  readonly onEvent?: EventListener;
  /** Called once the search takes signals. */
  readonly onStarted?: () => void;
  readonly series?: InSeries;
}

/** A search of a series uses the series' cores and its connection to Temporal. */
export interface InSeries extends SeriesRole {
  readonly runner: JobRunner;
  serve(options: ServeOptions): Promise<void>;
}

export interface RunResult {
  /** Its summary has no stop reason where the search was suspended. */
  readonly results: SearchResults;
  /** Set where not one job of a level of theory succeeded. */
  readonly failedJobs: readonly FailedJob[] | undefined;
}

/** Runs the search of an input file, or goes on with it, until it ends or is suspended. */
export async function runSearch(given: RunOptions): Promise<RunResult> {
  const { input, env, logger, series } = given;
  const setup = setupOf(input, given.cwd);
  const cores = given.cores ?? availableCores(env);
  checkPrograms(given, setup, cores);
  loadSigner(env);
  const layout = new Layout(given.outputFolder, input.settings.name);
  const lock = await lockSearch(layout, given).catch((error) => Promise.reject(explainRefusedWrite(error)));
  const thread = new SearchThread(layout);
  const interrupt = (): void => thread.interrupt();
  given.signal.addEventListener('abort', interrupt);
  let archive: Archive | undefined;
  const stopNow = watchForStopNow(layout, () => archive?.state.steering.stop === 'now');
  const options = { ...given, signal: AbortSignal.any([given.signal, stopNow.signal]) };
  try {
    const executable = env.TEMPORAL_ADDRESS || series ? null : await obtainTemporal(env, logger.info);
    const slots = slotsFor(setup, cores || availableCores(env), cores, logger);
    const opened = await openSearch(
      { layout, lock, thread, slots, cores: cores || availableCores(env) },
      setup,
      options,
    );
    const { state } = (archive = opened.archive);
    const runnerFor = (id: string): JobRunner =>
      series?.runner ?? new JobRunner({ scratchFolder: scratchFolderOf(layout, id, env), cores, env, logger });
    if (opened.givenUp) await runnerFor(opened.givenUp).release(opened.givenUp);
    const runner = runnerFor(state.header.id);
    const recorder = new Recorder(archive, thread.decide, (task) => runner.release(state.header.id, task), series);
    await work({ recorder, runner, thread, executable }, options);
    if (state.stopReason !== null) {
      takeStopNow(layout);
      if (series) await runner.release(state.header.id);
      else rmSync(scratchFolderOf(layout, state.header.id, env), { recursive: true, force: true, maxRetries: 2 });
      await publish(archive, thread, logger, options.signal);
    }
    return { results: resultsOf(state), failedJobs: state.failures.withoutSuccess() };
  } catch (error) {
    if (!stopNow.signal.aborted || !lacksRoom(layout.outputFolder)) throw error;
    takeStopNow(layout);
    throw new UserError(
      'The programs are ended, but the disk is too full to close the search. Make room, and run the same command.',
    );
  } finally {
    stopNow.end();
    given.signal.removeEventListener('abort', interrupt);
    await thread.close();
    archive?.close();
    lock.release();
  }
}

interface Parts {
  readonly recorder: Recorder;
  readonly runner: JobRunner;
  readonly thread: SearchThread;
  /** Temporal's CLI, or null on a service. */
  readonly executable: string | null;
}

/** Returns when the search has ended or is suspended, and throws where a fault suspended it. No program is left running. */
async function work({ recorder, runner, thread, executable }: Parts, options: RunOptions): Promise<void> {
  const { env, logger, series } = options;
  const { archive, state } = recorder;
  const { layout, lock } = archive;
  const halt = new AbortController();
  const signal = AbortSignal.any([options.signal, lock.lost, halt.signal]);
  const suspend = (error: unknown): void => halt.abort(error);
  archive.onEvent(({ type }) => {
    const failed = type === 'finished' ? state.failures.ofBrokenProgram() : [];
    if (failed.length > 0 && state.steering.stop === null) suspend(new UserError(describeBrokenProgram(failed)));
  });
  const onContact = (contact: Contact): void => {
    lock.announce(contact);
    options.onStarted?.();
    if (!series) logger.info(describeContact(contact));
  };

  const serving = { recorder, signal, suspend, onContact };

  try {
    if (series) await series.serve(serving);
    else {
      const { id } = state.header;
      const shared = { id, programs: programsOf(state.setup), runner, signer: loadSigner(env), env, logger, signal };
      await withTemporal({ ...shared, executable, databaseFolders: databaseFolders(layout, id, env) }, async (host) => {
        await (await import('./serve-search.js')).serveSearch(host, serving);
        return state.stopReason !== null;
      });
    }
  } catch (error) {
    suspend(error);
  } finally {
    if (!series) await runner.close();
  }
  if (state.stopReason !== null) return;
  thread.interrupt();
  lock.assertHeld();
  if (signal.reason === STOP_NOW) {
    recorder.steer(`update/${STOP_NOW}`, 'stop', [{ now: true }]);
    return recorder.endSearch('stopped');
  }
  try {
    archive.record({ type: 'suspended' });
  } catch (error) {
    if (!isDiskFullError(error)) throw error;
  }
  if (signal.reason !== options.signal.reason) throw explained(signal.reason);
}

export function describeContact({ uiUrl, workflowId, address }: Contact): string {
  return uiUrl ? `Watch it at ${uiUrl}` : `Workflow ${workflowId} on ${address}`;
}

export function explained(fault: unknown): Error {
  const error = explainRefusedWrite(fault);
  if (error instanceof UserError) return error;
  const remedy =
    'The search is suspended and nothing is lost. The same command tries again, and -d shows where this arose.';
  return new Error(`${errorMessage(error)}\n${remedy}`, { cause: error });
}

/** On a service the further stages may be left to workers. A search whose matings are over needs only what lies ahead. */
function programsNeededHere({ outputFolder, env, anew }: RunOptions, setup: Setup): string[] {
  const state = anew ? undefined : readState(new Layout(outputFolder, setup.settings.name));
  const isInStages = state && (state.stopReason === null ? state.phase === 'stages' : hasStageWork(state, setup));
  const ahead = isInStages ? { ...setup, stages: stagesAhead(state, setup), screening: null } : setup;
  return programsOf(env.TEMPORAL_ADDRESS ? { ...ahead, stages: isInStages ? [] : setup.stages.slice(0, 1) } : ahead);
}

export function checkPrograms(options: RunOptions, setup: Setup, cores: number): void {
  const { input, env } = options;
  if (cores === 0 && !env.TEMPORAL_ADDRESS)
    throw new UserError('--cores 0 leaves the jobs to workers, which needs TEMPORAL_ADDRESS.');
  // The record can be long, and so is read only where it may excuse a missing program.
  const missing =
    cores > 0 &&
    missingPrograms(input, setup, env) &&
    missingPrograms(input, setup, env, programsNeededHere(options, setup));
  if (!missing) return;
  if (env.TEMPORAL_ADDRESS) missing.message += '\nWhere only your workers have it, run with --cores 0.';
  throw missing;
}

export function scratchFolderOf(
  layout: Layout,
  searchId: string,
  { CLUSTER_SEARCH_SCRATCH: scratch }: Environment,
): string {
  return scratch ? ownFolder(join(resolve(scratch), `cluster-search-${searchId}`)) : layout.jobs;
}

function slotsFor({ settings, stages }: Setup, machineCores: number, ownCores: number, logger: Logger): number {
  if (ownCores > 0 && settings.processors > ownCores && settings.max_freq > 0) {
    logger.warn(
      `processors is ${settings.processors}, and there are ${ownCores} cores here. Jobs on this machine get ${ownCores}.`,
    );
  }
  for (const { name, calculation } of stages.slice(1)) {
    const { processors, program } = calculation;
    if (ownCores > 0 && processors > ownCores && processors !== settings.processors)
      logger.warn(
        `Stage ${name} asks for ${processors} processors. Its ${program} jobs on this machine get ${ownCores}.`,
      );
  }
  return settings.parallel ?? Math.max(1, Math.floor(machineCores / settings.processors));
}
