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

export function mayLaunch(state: SearchState): boolean {
  return !state.steering.paused && state.inFlight.length < state.plan.parallel && hasWork(state);
}

/** Of the builds, the share that may still be running when the matings begin. More would leave too few parents. */
const STRAGGLING_SHARE = 1 / 4;

/** Whether the phase has nothing left to do. The matings need not wait for the last builds, behind idle cores. */
export function isPhaseOver(state: SearchState): boolean {
  if (hasWork(state)) return false;
  const { phase, inFlight, made, standing } = state;
  if (inFlight.length === 0) return true;
  return (
    phase === 'builds' &&
    standing.hasParents === true &&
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
