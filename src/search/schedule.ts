// What a search does next. The search workflow runs this in its sandbox, so it imports nothing but types.
import type { Steering } from './steering.js';
import type { Task } from './tasks.js';

export const ORDERS = ['seed', '1D', '2D', '3D', 'mating', 'stage'] as const;
/** One unit of the work that was asked for. It yields a task, which may yield more, such as a saddle point's branches. */
export type Order = (typeof ORDERS)[number];
export type Counts = Readonly<Record<Order, number>>;
export const NO_COUNTS: Counts = { seed: 0, '1D': 0, '2D': 0, '3D': 0, mating: 0, stage: 0 };
export const BUILDS = ['1D', '2D', '3D'] as const;

export const PHASES = ['seeds', 'builds', 'matings', 'stages'] as const;
export type Phase = (typeof PHASES)[number];

export const STOP_REASONS = ['matings', 'unchanged', 'target_energy', 'stopped', 'jobs_failing'] as const;
export type StopReason = (typeof STOP_REASONS)[number];

/** The little that the search workflow needs to know of the record. Its size does not grow with the search. */
export interface SearchStatus {
  readonly phase: Phase;
  readonly steering: Steering;
  readonly slots: number;
  readonly started: Counts;
  readonly wanted: Counts;
  /** The next task that is in the record and has no workflow at work on it. */
  readonly waiting: Task | null;
  readonly best: { readonly name: string; readonly energyHartree: number } | null;
  readonly hasParents: boolean;
  /** The last `unchanged` matings left the population as it was. */
  readonly isUnchanged: boolean;
  /** `near` while a screened structure at the target awaits its frequencies. */
  readonly target: 'far' | 'near' | 'reached';
  readonly firstJobsFailed: boolean;
  /** Set once the search has ended. */
  readonly stopReason: StopReason | null;
  /** Set where a series holds the search after its matings. A new workflow goes on with it later. */
  readonly isHeld?: boolean;
}

export type Action =
  | { readonly type: 'start'; readonly task: Task }
  | { readonly type: 'breed'; readonly serial: number; readonly order: Order }
  | { readonly type: 'endPhase' | 'wait' };

// Each list is in order of precedence, so that builds and seeds added during the matings run next.
const ORDERS_OF: Record<Phase, readonly Order[]> = {
  seeds: ['seed'],
  builds: ['seed', ...BUILDS],
  matings: ['seed', ...BUILDS, 'mating'],
  stages: ['stage'],
};

/** The share of the builds that may still be running when the matings begin. More would leave too few parents. */
const STRAGGLING_SHARE = 1 / 4;

export function sumOf(counts: Counts, orders: readonly Order[]): number {
  return orders.reduce((sum, order) => sum + counts[order], 0);
}

/** Whether even the running tasks are to be ended. */
export function isAborting({ steering, firstJobsFailed }: SearchStatus): boolean {
  return firstJobsFailed || steering.stop === 'now';
}

/** Why nothing new may start in this phase, whatever work is left. */
export function haltReason({ steering, firstJobsFailed, target, phase }: SearchStatus): StopReason | null {
  if (firstJobsFailed) return 'jobs_failing';
  if (steering.stop !== null) return 'stopped';
  return target === 'reached' && phase !== 'stages' ? 'target_energy' : null;
}

/** The work that a free slot would get in this phase, were the search not paused. */
function nextWork(status: SearchStatus): Action | undefined {
  const { waiting, started, wanted, phase } = status;
  // A task that was cut off by a restart still counts as running, and so gets to finish under a stop.
  if (waiting?.hasBegun && !isAborting(status)) return { type: 'start', task: waiting };
  if (haltReason(status) !== null) return undefined;
  if (waiting) return { type: 'start', task: waiting };
  const mayMate = !status.isUnchanged && status.target === 'far';
  const order = ORDERS_OF[phase].find((order) => started[order] < wanted[order] && (order !== 'mating' || mayMate));
  return order && { type: 'breed', serial: sumOf(started, ORDERS) + 1, order };
}

export function nextAction(status: SearchStatus, running: number): Action {
  const mayStart = running < status.slots && (!status.steering.paused || status.waiting?.hasBegun === true);
  const work = nextWork(status);
  if (work) return mayStart ? work : { type: 'wait' };
  // The matings begin beside the last builds, so that no core idles behind a slow one.
  const mayOverlap =
    status.phase === 'builds' &&
    mayStart &&
    status.hasParents &&
    running <= STRAGGLING_SHARE * sumOf(status.started, BUILDS) &&
    nextWork({ ...status, phase: 'matings' }) !== undefined;
  return { type: running === 0 || mayOverlap ? 'endPhase' : 'wait' };
}
