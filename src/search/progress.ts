import type { Outcome } from '../genetics/candidate.js';
import { BUILDS, ORDERS, sumOf, type Order, type StopReason } from './schedule.js';
import { KEYWORD_STAGE } from './named-stages.js';
import type { StageSummary } from './results.js';
import { stageResultsOf } from './stage-results.js';
import type { SearchState } from './state.js';
import { bestOf, currentStage, wantedOf } from './status.js';
import { stageSummaryOf } from './summary.js';

/** How far a search has come. `status --json` prints this, so scripts depend on the names. */
export interface Progress {
  /** `seeds`, `builds`, `matings`, and then the operator of the stage that is being worked on. */
  readonly phase: string;
  readonly paused: boolean;
  readonly stopping: boolean;
  readonly stop_reason: StopReason | null;
  /** Seeds, builds, matings and the candidates of later stages, each with all its branches. */
  readonly done: number;
  readonly total: number;
  readonly builds: { readonly started: number; readonly total: number };
  readonly matings: { readonly started: number; readonly total: number };
  readonly outcomes: Readonly<Record<Outcome, number>>;
  readonly population: number;
  readonly best: { readonly name: string; readonly energy: number } | null;
  readonly jobs: readonly { readonly name: string; readonly job: string; readonly seconds: number }[];
  readonly wall_seconds: number;
  /** At the pace so far, and if no other limit ends the matings sooner. In a further stage it is that stage's. Null until there is a pace. */
  readonly seconds_left: number | null;
  /** Present where the search has further stages. */
  readonly stages?: readonly StageSummary[];
}

/** The pace of one level of theory says nothing of another's, so this goes by the stage's own jobs. */
function secondsLeftInStage(state: SearchState): number | null {
  const current = currentStage(state);
  if (!current) return 0;
  const { stage, pending } = current;
  const { candidates } = state.stage(stage.name);
  const done = candidates.filter(({ operator }) => operator !== 'mode').length;
  const spent = candidates.reduce((sum, { programSeconds }) => sum + programSeconds, 0);
  const rounds = Math.ceil((pending.length + state.openCandidatesOf(stage.name).length) / state.slotsAt(stage));
  return done === 0 ? null : Math.round((rounds * spent) / done);
}

/** `seconds` is the search's wall time now, which is later than its last event while it runs. */
export function progressOf(state: SearchState, seconds: number = state.seconds): Progress {
  const { steering, started, phase, stopReason } = state;
  const wanted = wantedOf(state);
  const count = (orders: readonly Order[]): { started: number; total: number } => ({
    started: sumOf(started, orders),
    total: orders.reduce((sum, order) => sum + Math.max(started[order], wanted[order]), 0),
  });
  const { total } = count(ORDERS);
  const done = state.families.filter(({ openTasks }) => openTasks === 0).length;
  const outcomes = { viable: 0, duplicate: 0, saddle: 0, aborted: 0, failed: 0, cancelled: 0, unverified: 0 };
  for (const stage of state.stages.values()) for (const { outcome } of stage.candidates) outcomes[outcome]++;
  const best = bestOf(state);
  const atPace = done === 0 ? null : Math.round(((total - done) * state.seconds) / done);
  const secondsLeft = phase === 'stages' ? secondsLeftInStage(state) : atPace;
  const stages = stageResultsOf(state).map(stageSummaryOf);
  return {
    phase:
      phase === 'stages'
        ? (currentStage(state)?.stage ?? state.stagesInUse().slice(1).at(-1) ?? KEYWORD_STAGE).operator
        : phase,
    paused: steering.paused,
    stopping: steering.stop !== null && stopReason === null,
    stop_reason: stopReason,
    done,
    total,
    builds: count(BUILDS),
    matings: count(['mating']),
    outcomes,
    population: state.stage().population.length,
    best: best && { name: best.name, energy: best.energyHartree },
    jobs: [...state.open.values()].flatMap(({ name, running }) =>
      running
        ? { name, job: `${running.kind} ${running.cycle}`, seconds: Math.round(seconds - running.sinceSeconds) }
        : [],
    ),
    wall_seconds: seconds,
    seconds_left: stopReason === null ? secondsLeft : 0,
    ...(stages.length > 0 && { stages }),
  };
}
