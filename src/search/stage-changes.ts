// What follows from an input whose stages are not those of the record.
import { isDeepStrictEqual } from 'node:util';
import type { Reopening } from './events.js';
import { levelDifferences } from './level-of-theory.js';
import type { Setup, Stage } from './setup.js';
import type { SearchState } from './state.js';
import { currentStage } from './status.js';

/** A stage of the record whose results do not compare with those that the input now asks of it. */
export interface OutdatedStage {
  readonly name: string;
  /** In words, such as `method PM6 (now PM7)`. */
  readonly differences: readonly string[];
}

const namesakeIn = ({ stages }: Setup, { name }: Stage): Stage | undefined =>
  stages.find((stage) => stage.name === name);
const jobOf = ({ minimaOf }: Stage): string => (minimaOf ? `single points at the minima of ${minimaOf}` : 'job opt');

/** The further stages of the record that have begun a candidate, in this search or in one that it goes on from. */
function usedStages(state: SearchState): Stage[] {
  return state.setup.stages.slice(1).filter(({ name }) => state.stage(name).nextNumber > 1);
}

/** A stage's own minima stay valid wherever their starts came from, but single points go with their geometries. */
export function outdatedStages(state: SearchState, now: Setup): OutdatedStage[] {
  const compared = usedStages(state).map((before) => {
    const stage = namesakeIn(now, before) ?? before;
    const job = jobOf(before) === jobOf(stage) ? [] : [`${jobOf(before)} (now ${jobOf(stage)})`];
    return { ...before, differences: [...levelDifferences(before.calculation, stage.calculation), ...job] };
  });
  const changed = new Set(compared.flatMap(({ name, differences }) => (differences.length > 0 ? name : [])));
  return compared.flatMap(({ name, minimaOf, differences }) => {
    if (changed.has(name)) return { name, differences };
    return minimaOf && changed.has(minimaOf) ? { name, differences: [`the earlier minima of ${minimaOf}`] } : [];
  });
}

/** A stage that the input no longer asks for starts nothing more, and keeps its results for the day that it returns. */
export function withDroppedStages(state: SearchState, now: Setup): Setup {
  const outdated = outdatedStages(state, now).map(({ name }) => name);
  const dropped = usedStages(state).filter((stage) => !namesakeIn(now, stage) && !outdated.includes(stage.name));
  return { ...now, stages: [...now.stages, ...dropped.map((stage) => ({ ...stage, keep: 0 }))] };
}

/** The limits that a job can fail on. The default of `memory` follows the machine, and so is not among them. */
function limitsOf({ settings }: Setup, { calculation: { maxScf, maxOpt }, settings: own }: Stage): unknown {
  const { max_freq, job_time_limit } = { ...settings, ...own };
  return [maxScf, maxOpt, max_freq, job_time_limit];
}

function hasNewLimits(before: Setup, now: Setup, stage: Stage): boolean {
  const earlier = namesakeIn(before, stage);
  return earlier !== undefined && !isDeepStrictEqual(limitsOf(before, earlier), limitsOf(now, stage));
}

/** The further stages of the input that are new, or that calculate, take or rank otherwise than in the record. */
export function changedStages({ setup: before }: SearchState, now: Setup): Stage[] {
  const planOf = ({ stages }: Setup, index: number): unknown => {
    const { keep, windowHartree, rankBy, minimaOf } = stages[index];
    return [stages[index - 1].name, keep, windowHartree, rankBy, minimaOf];
  };
  return now.stages.slice(1).filter((stage, index) => {
    const place = before.stages.findIndex(({ name }) => name === stage.name);
    return (
      place < 0 ||
      !isDeepStrictEqual(planOf(before, place), planOf(now, index + 1)) ||
      levelDifferences(before.stages[place].calculation, stage.calculation).length > 0 ||
      hasNewLimits(before, now, stage)
    );
  });
}

/** The further stages of the input that may yet start a job, once the matings are over. */
export function stagesAhead(state: SearchState, now: Setup): Stage[] {
  const unfinished = [
    ...changedStages(state, now),
    ...now.stages.filter(({ name }) => name === currentStage(state)?.stage.name),
    ...reopeningOf(state, now).again.map(({ stage }) => ({ name: stage })),
  ];
  const first = now.stages.findIndex(({ name }) => unfinished.some((stage) => stage.name === name));
  return first < 0 ? [] : now.stages.slice(first);
}

/** A structure gets another try where it was cancelled, where its stage never worked, or under other limits. */
export function reopeningOf(state: SearchState, now: Setup): Reopening {
  const again = usedStages(state).flatMap((used) => {
    const stage = namesakeIn(now, used);
    if (!stage) return [];
    const { descent, viable } = state.stage(stage.name);
    const mayMend = viable.length === 0 || hasNewLimits(state.setup, now, stage);
    const retried = ['cancelled', ...(mayMend ? ['failed', 'aborted', 'saddle'] : [])];
    const isRetried = (child: string): boolean => retried.includes(state.closed.get(child)?.outcome ?? '');
    return descent
      .parents()
      .flatMap((parent) => (descent.childrenOf(parent).every(isRetried) ? { stage: stage.name, parent } : []));
  });
  return { again };
}

/** Whether a stage of the input has had nothing but failed jobs. Its program may have been mended since. */
export function hasFailedStage(state: SearchState, now: Setup): boolean {
  return usedStages(state).some((stage) => {
    const { viable, candidates } = state.stage(stage.name);
    return namesakeIn(now, stage) && viable.length === 0 && candidates.some(({ outcome }) => outcome === 'failed');
  });
}
