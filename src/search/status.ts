// The state of a search as its workflows see it.
import type { StationaryPoint } from '../genetics/candidate.js';
import { findProgram } from '../programs/registry.js';
import { cutOf, rankedPopulation } from './cuts.js';
import type { Counts, SearchStatus } from './schedule.js';
import { screensAtOwnLevel, type Stage } from './setup.js';
import type { SearchState } from './state.js';
import type { OpenTask, Task } from './tasks.js';

/** The first of the further stages that has work left, and the structures that it has yet to start on. */
export function currentStage(state: SearchState): { stage: Stage; pending: StationaryPoint[] } | undefined {
  const { stages } = state.setup;
  for (let index = 1; index < stages.length; index++) {
    const stage = stages[index];
    const { ranked, taken } = cutOf(state, stages[index - 1], stage);
    const had = state.stage(stage.name).descent.namesHad(state.stage(stages[index - 1].name).descent);
    const pending = ranked.slice(0, taken).flatMap(({ point }) => (had.has(point.name) ? [] : point));
    if (pending.length > 0 || state.openCandidatesOf(stage.name).length > 0) return { stage, pending };
  }
  return undefined;
}

export function wantedOf(state: SearchState): Counts {
  const { settings, steering, phase, started } = state;
  const { stagesOnly } = state.header;
  const builds = (order: '1D' | '2D' | '3D'): number =>
    (state.buildsWanted && !stagesOnly ? settings[order] : 0) + steering.added[order];
  const isCutShort = state.reopenings === 0 && ['stopped', 'jobs_failing'].includes(state.matingsEndedBy ?? '');
  const goesOn = phase === 'stages' && !isCutShort && settings.max_freq > 0;
  return {
    seed: state.seeds.length,
    '1D': builds('1D'),
    '2D': builds('2D'),
    '3D': builds('3D'),
    mating: (stagesOnly ? 0 : settings.matings) + steering.added.mating,
    stage: started.stage + ((goesOn && currentStage(state)?.pending.length) || 0),
  };
}

/** The best structure of the last stage that has any. */
export function bestOf(state: SearchState): SearchStatus['best'] {
  const best = state
    .stagesInUse()
    .flatMap((stage) => rankedPopulation(state, stage).slice(0, 1))
    .at(-1);
  return best ? { name: best.name, energyHartree: best.energyHartree } : null;
}

function targetOf(state: SearchState): SearchStatus['target'] {
  const target = state.settings.target_energy;
  if (target === null) return 'far';
  if ((state.stage().population.at(0)?.energyHartree ?? Infinity) <= target) return 'reached';
  const isPromising = [...state.open.values()].some(
    (task) => task.kind === 'candidate' && (task.origin.screenEnergyHartree ?? Infinity) <= target,
  );
  return isPromising && screensAtOwnLevel(state.setup) ? 'near' : 'far';
}

/** The search's id tells apart searches of the same name on one service. Without a task, it is the search workflow's. */
export function workflowIdOf({ header, settings, reopenings }: SearchState, taskName?: string): string {
  // A search that is taken up again must not meet the requests of its earlier workflow, such as a stop.
  if (taskName === undefined) return `${settings.name}-${header.id}${reopenings > 0 ? `-${reopenings + 1}` : ''}`;
  return `${taskName}-${header.id}`;
}

const hasBegun = ({ running, verdicts }: OpenTask): boolean => running !== null || verdicts.size > 0;

function taskOf(state: SearchState, task: OpenTask): Task {
  const { name } = task;
  const common = { name, workflowId: workflowIdOf(state, name), hasBegun: hasBegun(task) };
  if (task.kind === 'round') return { ...common, workflow: 'screening', summary: `${name}: screening` };
  const { operator, parents, firstCycle, status } = task.origin;
  return {
    ...{ ...common, operator, parents, firstCycle },
    workflow: 'candidate',
    summary: `${name}: ${status || `off the saddle point ${parents[0]}`}`,
    maxFreq: state.settingsOf(task).max_freq,
    isSinglePoint: task.origin.minimum !== undefined,
    canReoptimise: findProgram(state.calculationOf(task).program)?.canReoptimise ?? false,
  };
}

/** `running` names the tasks that have a workflow at work on them. */
export function statusOf(state: SearchState, running: readonly string[]): SearchStatus {
  const { phase, steering, settings, stopReason } = state;
  const stage = phase === 'stages' ? currentStage(state)?.stage : undefined;
  const slots = stage ? state.slotsAt(stage) : state.slots;
  const taken = new Set(running);
  // Depth first, with siblings in their order, so that an interruption does not change the order of the work.
  const [waiting] = [...state.open.values()]
    .filter(({ name }) => !taken.has(name))
    .sort((a, b) => Number(hasBegun(b)) - Number(hasBegun(a)) || b.openedAt - a.openedAt);
  return {
    ...{ phase, steering, slots, stopReason },
    started: { ...state.started },
    wanted: wantedOf(state),
    waiting: waiting ? taskOf(state, waiting) : null,
    best: bestOf(state),
    hasParents: state.stage().population.length > 0,
    isUnchanged: settings.unchanged > 0 && state.unchangedMatings >= settings.unchanged,
    target: targetOf(state),
    firstJobsFailed: state.failures.firstJobsFailed(),
  };
}
