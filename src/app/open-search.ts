// Takes an output folder, and opens the search in it: the unfinished one, the finished one for its stages, or a new one.
import { accessSync, constants, existsSync, mkdirSync, rmSync } from 'node:fs';
import { Archive } from '../archive/archive.js';
import { earlierFiles, moveToBackup, stageNamesOf } from '../archive/backup.js';
import { goesOnFromLibraries } from '../archive/begin.js';
import { correctedSince } from '../archive/format-1.js';
import type { Layout } from '../archive/layout.js';
import { migrateRecord, readState, RecordReader } from '../archive/record-reader.js';
import { hasEditedPopulation, hasStageWork, openChangedStages } from '../archive/reopen.js';
import { resumedSetup, saveEditedPopulation } from '../archive/resume.js';
import { readSeriesState } from '../archive/series-record.js';
import { removeBulkyFiles } from '../jobs/scratch.js';
import { retryAfterBrokenProgram } from '../search/breeding.js';
import { RECORD_FORMAT } from '../search/events.js';
import { calculationsOf, type Setup } from '../search/setup.js';
import { reopeningOf, withDroppedStages } from '../search/stage-changes.js';
import { isDiskFull, whenRoom } from '../system/disk.js';
import { InputError, UserError } from '../system/errors.js';
import { FolderLock, holderOf } from '../system/lock.js';
import { checkLevels } from './preflight.js';
import type { RunOptions } from './run-search.js';
import type { SearchThread } from './search-thread.js';

export async function lockSearch(layout: Layout, { logger, signal }: RunOptions): Promise<FolderLock> {
  // The jobs of a run that was killed may be what fills the disk.
  if (isDiskFull(layout.outputFolder) && !(await holderOf(layout.stateFolder))) removeBulkyFiles(layout.jobs);
  const lock = await whenRoom(layout.outputFolder, { warn: logger.warn, signal }, () => {
    // A recursive mkdir would report a read-only disk as a missing file.
    accessSync(layout.outputFolder, constants.W_OK);
    mkdirSync(layout.inbox, { recursive: true });
    return FolderLock.take(layout.stateFolder);
  });
  if (lock instanceof FolderLock) return lock;
  throw new UserError(
    `The search ${layout.name} is already running: process ${lock.pid} on ${lock.host}, since ${lock.since}. ` +
      'See it with "status", end it with "stop", or give this one another name or OUT_DIR.',
  );
}

export interface OpenedSearch {
  readonly archive: Archive;
  /** The id of the unfinished search that `--anew` gave up, whose programs may still be running. */
  readonly givenUp: string | undefined;
}

export async function openSearch(
  {
    layout,
    lock,
    thread,
    slots,
    cores,
  }: { layout: Layout; lock: FolderLock; thread: SearchThread; slots: number; cores?: number },
  newSetup: Setup,
  options: RunOptions,
): Promise<OpenedSearch> {
  const { logger, signal } = options;
  const write = <T>(work: () => T | Promise<T>): Promise<T> =>
    whenRoom(layout.outputFolder, { warn: logger.warn, signal }, work);
  if (!options.anew && readSeriesState(layout)?.isPublished === false && readState(layout)?.isPublished !== false) {
    const message = `the input became a single search while the series ${layout.name} is unfinished. Undo that, choose another name, or run with --anew.`;
    throw new InputError([{ file: options.input.file, message }]);
  }
  let reader = existsSync(layout.record) ? new RecordReader(layout.record) : undefined;
  const earlier = reader?.state();
  const isForStages = earlier !== undefined && !options.anew && hasStageWork(earlier, newSetup);
  // The libraries are the truth where their user has edited them, and only a new search reads them.
  const reopened = isForStages && !(earlier.isPublished && hasEditedPopulation(layout, earlier)) ? earlier : undefined;
  const unfinished = earlier?.isPublished || isForStages ? undefined : earlier;
  const corrected = reader?.format === 1 && calculationsOf(newSetup).map(correctedSince).find(Boolean);
  if (corrected && ((unfinished && !options.anew) || goesOnFromLibraries(newSetup))) {
    logger.warn(
      `Release 0.1.0 got ${corrected} wrong, so its results in this folder may not compare with new ones. ` +
        'To calculate them again, set "reoptimize 1" and run with --anew.',
    );
  }
  const resumed = unfinished && !options.anew ? resumedSetup(unfinished, options.input, newSetup) : undefined;
  // A series checks its levels once, before its first search.
  if (!options.series) await checkLevels(layout, newSetup, earlier, options);
  if (isForStages) logger.info('The search itself is finished, so only its stages go on. --anew searches on as well.');
  if (resumed && unfinished) {
    if (unfinished.isReady && unfinished.stopReason === null) saveEditedPopulation(layout, unfinished, logger.warn);
    logger.info(
      `Resuming the unfinished search of ${unfinished.header.startedAt}, after ${unfinished.closed.size} candidates.`,
    );
    for (const change of resumed.changes) logger.info(`Applied: ${change}.`);
  }
  if (!reader || !earlier || !(resumed || reopened)) {
    for (const warning of await write(() => thread.begin(newSetup, isForStages))) logger.warn(warning);
    reader = new RecordReader(layout.record);
  } else if (reader.format !== RECORD_FORMAT) {
    const { format } = reader;
    await write(() => migrateRecord(layout, earlier.header.id, format));
    reader = new RecordReader(layout.record);
  }

  const archive = new Archive(layout, reader, lock, logger.warn, options.startMs);
  const { state } = archive;
  if (options.onEvent) archive.onEvent(options.onEvent);
  try {
    if (!state.isReady) {
      const { backup, backupStages = stageNamesOf(state.setup) } = state.header;
      if (backup) moveToBackup(layout, backup, earlierFiles(layout, backupStages));
      for (const path of [layout.temporal, layout.inbox, layout.heldOutputs, layout.summary]) {
        rmSync(path, { recursive: true, force: true });
      }
      mkdirSync(layout.inbox);
    }
    const setup = resumed?.setup ?? (reopened ? withDroppedStages(state, newSetup) : state.setup);
    const reopening = reopened && reopeningOf(state, newSetup);
    for (const event of openChangedStages(layout, state, setup, logger.warn)) await write(() => archive.record(event));
    if (!state.isReady) await write(() => archive.record({ type: 'ready' }));
    await write(() => archive.record({ type: 'run', setup, slots, cores, reopening }));
    if (reopening) rmSync(layout.summary, { force: true });
    const retry = state.stopReason === null && retryAfterBrokenProgram(state);
    if (retry) await write(() => archive.record(retry));
    await write(() => archive.rewriteLibraries());
  } catch (error) {
    archive.close();
    throw error;
  }
  return { archive, givenUp: options.anew ? unfinished?.header.id : undefined };
}
