// The start of a new search. Here the libraries are the truth, and not the record of the search before, since users
// edit them.
import { randomBytes, randomInt } from 'node:crypto';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkIntegrity } from '../chemistry/integrity.js';
import { fitToPrototype } from '../formats/seeds.js';
import { readLibrary, type LibraryFrame } from '../formats/xyz.js';
import type { StationaryPoint } from '../genetics/candidate.js';
import { filterPopulation } from '../genetics/population.js';
import { contactsOf } from '../search/calculation.js';
import { RECORD_FORMAT, type RecordEvent } from '../search/events.js';
import { levelDifferences } from '../search/level-of-theory.js';
import { GROWING_LIBRARIES } from '../search/library-updates.js';
import { FIRST_STAGE, isDropped, type Setup, type Stage } from '../search/setup.js';
import { outdatedStages, withDroppedStages, type OutdatedStage } from '../search/stage-changes.js';
import { mayBeRanked } from '../search/stage-state.js';
import type { SearchState } from '../search/state.js';
import { packageVersion } from '../system/package-files.js';
import { earlierFiles, newBackupName, stageNamesOf } from './backup.js';
import type { Layout } from './layout.js';
import { createRecord } from './record-file.js';
import { hasSameComposition } from './resume.js';

export const SEED_RANGE = 2 ** 31;

function framesOf(path: string): LibraryFrame[] {
  return existsSync(path) ? readLibrary(path) : [];
}

export function goesOnFromLibraries({ settings }: Setup): boolean {
  return settings.restart !== 0 && settings.reoptimize === 0;
}

/** The events that open a stage, with what its libraries hold. `earlier` is the search that wrote them, if it is known. */
export function openStage(
  layout: Layout,
  setup: Setup,
  { name: stage, calculation }: Stage,
  earlier?: SearchState,
  inherits: boolean = goesOnFromLibraries(setup),
): RecordEvent[] {
  const { settings, prototype } = setup;
  // A library holds only the lowest frequency and no lineage. The record of the search before has the rest.
  const recorded = new Map(earlier?.stages.get(stage)?.viable.map((point) => [point.name, point]));
  const contacts = contactsOf(calculation);
  const pointOf = ({ line, ...frame }: LibraryFrame, energyHartree: number, path: string): StationaryPoint => {
    const known = recorded.get(frame.name);
    const atoms = fitToPrototype({ ...frame, line }, prototype, path);
    if (known?.energyHartree === energyHartree) return { ...known, ...frame, energyHartree, atoms };
    const unknown = { operator: 'seed', parents: [], frequenciesPerCm: null, lowestMode: null };
    return { ...unknown, ...checkIntegrity(atoms, contacts), ...frame, energyHartree, atoms };
  };
  const events: RecordEvent[] = [];
  let lastNumber = 0;
  for (const library of inherits ? ([...GROWING_LIBRARIES, 'population'] as const) : []) {
    const path = layout.library(stage, library);
    const frames = framesOf(path);
    const isSeed = (frame: LibraryFrame): boolean => library === 'population' && frame.energyHartree === null;
    const holdsPoints = library === 'converged' || library === 'viable' || library === 'population';
    let entries = frames
      .filter((frame) => !isSeed(frame))
      .map((frame) =>
        holdsPoints && frame.energyHartree !== null ? pointOf(frame, frame.energyHartree, path) : frame,
      );
    for (const { name } of entries) lastNumber = Math.max(lastNumber, Number(/_(\d{1,12})[np]*$/.exec(name)?.[1] ?? 0));
    if (library === 'population') {
      const ranked = (entries as StationaryPoint[]).filter((point) => mayBeRanked(point, settings));
      entries = filterPopulation(ranked, settings).kept;
    }
    for (const entry of entries) events.push({ type: 'inherited', stage, library, entry });
    const seeds = frames
      .filter(isSeed)
      .map((frame) => ({ atoms: fitToPrototype(frame, prototype, path), comment: 'Initial' }));
    if (seeds.length > 0) events.push({ type: 'seeds', key: basename(path), seeds });
  }
  return [{ type: 'stage', stage, firstNumber: lastNumber + 1 }, ...events];
}

/** Its numbers go on, so that no name stands for two structures in the record or in the comments of later stages. */
export function stageBegunAnew(earlier: SearchState, stage: string): RecordEvent {
  return { type: 'stage', stage, firstNumber: earlier.stage(stage).nextNumber };
}

export function describeSetAside({ name, differences }: OutdatedStage, backup: string): string {
  return `The results of stage ${name} were made with ${differences.join(', ')}, and do not compare with new ones. They are now in ${backup}.`;
}

function reoptimisation(layout: Layout, { prototype }: Setup, warnings: string[]): RecordEvent {
  const path = layout.library(FIRST_STAGE.name, 'population');
  const seeds = framesOf(path).map((frame) => ({
    atoms: fitToPrototype(frame, prototype, path),
    comment: `Population ${frame.name}`.trim(),
  }));
  if (seeds.length === 0) warnings.push(`There is nothing to reoptimize: ${path} is absent or empty.`);
  return { type: 'seeds', key: 'reoptimize', seeds };
}

/**
 * Writes the record of a new search, and returns warnings. No other file changes yet, so a fault in a library costs
 * nothing.
 */
export function beginSearch(
  layout: Layout,
  asked: Setup,
  earlier: SearchState | undefined,
  stagesOnly = false,
): string[] {
  const { settings } = asked;
  const inherits = stagesOnly || goesOnFromLibraries(asked);
  const goesOn = earlier !== undefined && inherits && hasSameComposition(earlier.setup, asked);
  const hasFiles = ({ name }: Stage): boolean => earlierFiles(layout, [name]).length > 0;
  const { stages } = goesOn ? withDroppedStages(earlier, asked) : asked;
  const setup = { ...asked, stages: stages.filter((stage) => !isDropped(stage) || hasFiles(stage)) };
  const outdated = goesOn ? outdatedStages(earlier, asked) : [];
  const backupStages = inherits ? outdated.map(({ name }) => name) : stageNamesOf(earlier?.setup, setup);
  const backup = earlierFiles(layout, backupStages).length > 0 ? newBackupName(layout) : null;
  const warnings = backup === null ? [] : outdated.map((stage) => describeSetAside(stage, backup));
  const stageEvents = setup.stages.flatMap((stage) => {
    if (goesOn && backupStages.includes(stage.name)) return stageBegunAnew(earlier, stage.name);
    const events = openStage(layout, setup, stage, earlier, inherits);
    const before = earlier?.setup.stages.find(({ name }) => name === stage.name);
    const changes = before && events.length > 1 ? levelDifferences(before.calculation, stage.calculation) : [];
    if (changes.length > 0) {
      warnings.push(
        `The libraries were made with ${changes.join(', ')}, so their energies do not compare. Use "reoptimize 1" to calculate them again.`,
      );
    }
    return events;
  });
  const events: RecordEvent[] = [
    {
      type: 'search',
      format: RECORD_FORMAT,
      id: randomBytes(4).toString('hex'),
      startedAt: new Date().toISOString(),
      version: packageVersion(),
      seed: settings.seed ?? randomInt(SEED_RANGE),
      setup,
      backup,
      ...(backup !== null && { backupStages }),
      ...(stagesOnly && { stagesOnly }),
    },
    ...stageEvents,
    ...(settings.reoptimize === 0 || stagesOnly ? [] : [reoptimisation(layout, setup, warnings)]),
  ];
  if (existsSync(layout.record)) {
    mkdirSync(layout.earlierRecords, { recursive: true });
    renameSync(layout.record, join(layout.earlierRecords, `record-${earlier?.header.id ?? Date.now()}.jsonl`));
  }
  createRecord(
    layout.record,
    events.map((event) => ({ ...event, seconds: 0 })),
  );
  return warnings;
}
