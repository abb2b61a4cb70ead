// The xyz libraries are views of the record.
import { appendFileSync, existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Entry } from '../chemistry/entry.js';
import { formatPopulationCsv } from '../formats/csv.js';
import { formatEntry } from '../formats/xyz.js';
import { rankedPopulation } from '../search/cuts.js';
import { GROWING_LIBRARIES, type LibraryUpdate } from '../search/library-updates.js';
import { FIRST_STAGE, type Stage } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { syncToDisk, writeAtomically } from '../system/files.js';
import type { Layout } from './layout.js';
import { RecordReader } from './record-reader.js';

const BUFFERED_CHARACTERS = 1 << 20;

/** Replaces an xyz library, atomically. */
export function writeLibrary(path: string, entries: readonly Entry[]): void {
  writeAtomically(path, entries.map(formatEntry));
}

/** With `max_freq 0` nothing is calculated, and cluster 1.2 then writes the aborted library alone. */
function stagesOnShow({ settings, setup }: SearchState): readonly Stage[] {
  return settings.max_freq === 0 ? [] : setup.stages;
}

/** Returns false where a library is gone, and so has to be written anew. */
export function appendToLibraries(layout: Layout, updates: readonly LibraryUpdate[]): boolean {
  return updates.every(({ stage, entry, libraries }) =>
    libraries.every((library) => {
      const path = layout.library(stage, library);
      return existsSync(path) && (appendFileSync(path, formatEntry(entry)), true);
    }),
  );
}

/** Seeds that a stopped search never got to. They go back into the population library, for the next one. */
function leftOverSeeds(state: SearchState): Entry[] {
  if (state.stopReason === null) return [];
  const started = state.families.filter(({ order }) => order === 'seed');
  const isLeft = (index: number): boolean =>
    state.stopReason === 'jobs_failing' ||
    (state.closed.get(started[index]?.firstTask ?? '')?.outcome ?? 'cancelled') === 'cancelled';
  const unknown = { name: 'seed', energyHartree: null, lowestFrequencyPerCm: null };
  return state.seeds
    .filter((_, index) => isLeft(index))
    .map((seed) => ({ ...unknown, ...seed, repulsionHartree: state.repulsionOf(seed.atoms) }));
}

export function populationLibraryOf(state: SearchState, stage: Stage): Entry[] {
  return [...rankedPopulation(state, stage), ...(stage.name === FIRST_STAGE.name ? leftOverSeeds(state) : [])];
}

export function writePopulations(layout: Layout, state: SearchState): void {
  for (const stage of stagesOnShow(state)) {
    writeLibrary(layout.library(stage.name, 'population'), populationLibraryOf(state, stage));
    writeAtomically(layout.populationCsv(stage.name), formatPopulationCsv(rankedPopulation(state, stage)));
  }
}

/** Writes every library anew from the record, and flushes it. That mends whatever a crash, a full disk or a user did. */
export function rewriteLibraries(layout: Layout, state: SearchState): void {
  const draftOf = (path: string): string => join(layout.stateFolder, `${basename(path)}.part`);
  const buffers = new Map<string, string>();
  const add = (path: string, frame: string): void => {
    if (!buffers.has(path)) writeFileSync(draftOf(path), '');
    const text = (buffers.get(path) ?? '') + frame;
    const isFull = text.length > BUFFERED_CHARACTERS;
    if (isFull) appendFileSync(draftOf(path), text);
    buffers.set(path, isFull ? '' : text);
  };
  const empty = (path: string): void => {
    if (buffers.delete(path)) add(path, '');
  };
  try {
    for (const { name: stage } of stagesOnShow(state)) {
      const hasWindow = stage === FIRST_STAGE.name && state.settings.freq_window !== null;
      for (const library of GROWING_LIBRARIES)
        if (library !== 'unverified' || hasWindow) add(layout.library(stage, library), '');
    }
    const stages = new Set(state.setup.stages.map(({ name }) => name));
    for (const { event, updates } of new RecordReader(layout.record).events()) {
      if (event.type === 'stage') for (const library of GROWING_LIBRARIES) empty(layout.library(event.stage, library));
      for (const { stage, entry, libraries } of updates.filter((update) => stages.has(update.stage))) {
        for (const library of libraries) add(layout.library(stage, library), formatEntry(entry));
      }
    }
    for (const [path, text] of buffers) {
      appendFileSync(draftOf(path), text, { flush: true });
      renameSync(draftOf(path), path);
    }
  } finally {
    for (const path of buffers.keys()) rmSync(draftOf(path), { force: true });
  }
  writePopulations(layout, state);
  syncToDisk(layout.outputFolder);
}
