// A finished search whose input has other stages goes on with those alone, where any other change begins a new search.
import { statSync } from 'node:fs';
import { formatEntry } from '../formats/xyz.js';
import type { RecordEvent } from '../search/events.js';
import type { KeywordName, Settings } from '../search/input/keywords.js';
import { isSameLevel } from '../search/level-of-theory.js';
import { fileRootOf, type Setup } from '../search/setup.js';
import { changedStages, hasFailedStage, outdatedStages } from '../search/stage-changes.js';
import type { SearchState } from '../search/state.js';
import { readIfPresent } from '../system/files.js';
import { earlierFiles, moveToBackup, newBackupName } from './backup.js';
import { describeSetAside, goesOnFromLibraries, openStage, stageBegunAnew } from './begin.js';
import type { Layout } from './layout.js';
import { populationLibraryOf } from './libraries.js';
import { hasSameComposition, keywordsChangedSince, WITHOUT_EFFECT_ON_THE_SEARCH } from './resume.js';

/** People lower these along with adding a stage, to say that they want no more of the search itself. */
const LESS_WORK_IF_LOWER: readonly KeywordName[] = ['1D', '2D', '3D', 'matings', 'build', 'reoptimize'];

function asksForSearch(keyword: KeywordName, before: Settings, now: Settings): boolean {
  if (LESS_WORK_IF_LOWER.includes(keyword)) return Number(now[keyword]) > Number(before[keyword]);
  return keyword === 'restart' ? now.restart === 0 : !WITHOUT_EFFECT_ON_THE_SEARCH.includes(keyword);
}

/** Whether a search that has ended is taken up again for the stages of this set-up. */
export function hasStageWork(state: SearchState, now: Setup): boolean {
  const { setup: before, stopReason } = state;
  if (stopReason === null || state.stage().population.length === 0 || now.settings.max_freq === 0) return false;
  return (
    (hasFailedStage(state, now) || changedStages(state, now).length > 0) &&
    hasSameComposition(before, now) &&
    isSameLevel(before.stages[0].calculation, now.stages[0].calculation) &&
    !keywordsChangedSince(state, now).some((keyword) => asksForSearch(keyword, before.settings, now.settings))
  );
}

/** Whether a population's file is no longer what the record says, as when its user has taken out some isomers. */
export function hasEditedPopulation(layout: Layout, state: SearchState): boolean {
  return state.setup.stages.some(
    (stage) =>
      readIfPresent(layout.library(stage.name, 'population')) !==
      populationLibraryOf(state, stage).map(formatEntry).join(''),
  );
}

/** The events that open the stages which a record lacks, or has at another level. Files in their way go into a backup. */
export function openChangedStages(
  layout: Layout,
  state: SearchState,
  setup: Setup,
  warn: (message: string) => void,
): RecordEvent[] {
  const backup = newBackupName(layout);
  const setAside = (stage: string, message: string): void => {
    const files = earlierFiles(layout, [stage]);
    if (!files.some((file) => file.endsWith('.xyz') && statSync(layout.output(file)).size > 0)) return;
    moveToBackup(layout, backup, files);
    warn(message);
  };
  const begunAnew = outdatedStages(state, setup).map((stage) => {
    setAside(stage.name, describeSetAside(stage, backup));
    return stageBegunAnew(state, stage.name);
  });
  const added = setup.stages.filter(({ name }) => !state.setup.stages.some((stage) => stage.name === name));
  const opened = added.flatMap((stage) => {
    const { name } = stage;
    // The stage may have libraries from a search before this one.
    if (!goesOnFromLibraries(setup)) setAside(name, `The earlier files of stage ${name} are now in ${backup}.`);
    // A stage that was set aside and left the input has had candidates in this record, whose names are taken.
    const isKnown =
      state.stages.has(name) &&
      state.closed.has(`${fileRootOf(layout.name, name)}_${state.stage(name).nextNumber - 1}`);
    return isKnown ? stageBegunAnew(state, name) : openStage(layout, setup, stage);
  });
  return [...begunAnew, ...opened];
}
