import type { Order, Phase, SearchState, Standing, StopReason } from './contracts.js';

// In order of precedence, so that builds and seeds added during the matings run next.
const ORDERS_OF: Record<Phase, readonly Order[]> = {
  seeds: ['seed'],
  builds: ['seed', '1D', '2D', '3D'],
  matings: ['seed', '1D', '2D', '3D', 'mating'],
  refine: ['refine'],
};

export function wanted({ plan, steering }: Pick<SearchState, 'plan' | 'steering'>, order: Order): number {
  return plan.counts[order] + steering.added[order];
}

function stagnant({ plan, standing }: SearchState): boolean {
  return plan.unchangedLimit > 0 && standing.unchangedRun >= plan.unchangedLimit;
}

/** Why nothing more may start in this phase, whatever work is left. */
export function haltReason({ steering, standing, phase }: SearchState): StopReason | null {
  if (standing.jobsFailing) return 'jobs_failing';
  if (steering.stop !== null) return 'stopped';
  return standing.target === 'reached' && phase !== 'refine' ? 'target_energy' : null;
}

export function nextOrder(state: SearchState): Order | undefined {
  const mayMate = !stagnant(state) && state.standing.target === 'far';
  return ORDERS_OF[state.phase].find(
    (order) => state.made[order] < wanted(state, order) && (order !== 'mating' || mayMate),
  );
}

export function hasWork(state: SearchState): boolean {
  return haltReason(state) === null && (state.waiting.length > 0 || nextOrder(state) !== undefined);
}

/** Of the matings, the share that may be bred early to keep the cores busy. They have fewer results to draw on. */
const EARLY_SHARE = 1 / 20;

/** How many of a phase's tasks may start before their turn. */
function earlyStarts(state: SearchState, phase: Phase): number {
  const { mayQueue, parallel } = state.plan;
  if (!mayQueue) return 0;
  if (phase === 'matings') return Math.min(parallel, Math.floor(EARLY_SHARE * wanted(state, 'mating')));
  return phase === 'refine' ? parallel : 0;
}

/** The last tasks queue for the cores job by job, so that cores idle behind a last job and not a whole candidate. */
function mostInFlight(state: SearchState): number {
  const { phase, made, waiting, plan } = state;
  const left = ORDERS_OF[phase].reduce(
    (sum, order) => sum + Math.max(0, wanted(state, order) - made[order]),
    waiting.length,
  );
  const early = earlyStarts(state, phase);
  return plan.parallel + (left <= early ? early : 0);
}

export function mayLaunch(state: SearchState): boolean {
  return !state.steering.paused && state.inFlight.length < mostInFlight(state) && hasWork(state);
}

/** Of the builds, the share that may still be running when the matings begin. More would leave too few parents. */
const STRAGGLING_SHARE = 1 / 4;

/** Whether the phase has nothing left to do. The matings need not wait for the last builds, behind idle cores. */
export function isPhaseOver(state: SearchState): boolean {
  if (hasWork(state)) return false;
  const { phase, inFlight, made, standing, plan } = state;
  if (inFlight.length === 0) return true;
  return (
    phase === 'builds' &&
    // Without parents, each free slot spends a mating on another build.
    (standing.hasParents === true || earlyStarts(state, 'matings') >= plan.parallel) &&
    inFlight.length <= STRAGGLING_SHARE * (made['1D'] + made['2D'] + made['3D']) &&
    mayLaunch({ ...state, phase: 'matings' })
  );
}

/** Why the matings ended, once nothing runs and nothing may start. */
export function endReason(state: SearchState): StopReason {
  return haltReason(state) ?? (stagnant(state) ? 'unchanged' : 'matings');
}

export function nextSerial({ made }: SearchState): number {
  return Object.values(made).reduce((sum, count) => sum + count, 1);
}

export function laterStanding(a: Standing, b: Standing): Standing {
  return b.revision >= a.revision ? b : a;
}
