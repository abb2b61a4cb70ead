// The record's state as the workflows see it.
import type { Plan, SearchState, Standing, Task, TaskReport } from '../../workflows/contracts.js';
import type { Failure } from '../programs/job.js';
import { findProgram } from '../programs/registry.js';
import type { Ledger } from './ledger.js';
import type { ClosedTask } from './tasks.js';

const FAILURES_OF_A_BROKEN_SETUP = 5;

/** The failures of a level of theory on which at least so many jobs ran, and all in vain. */
export function unbrokenFailures(ledger: Ledger, atLeast: number): readonly Failure[] | undefined {
  return [...ledger.failuresFromStart.values()].find((failures) => failures && failures.length >= atLeast) ?? undefined;
}

/** Whether screening and search share a level of theory, so that their energies compare. */
export function screensWithItself({ setup: { calculations } }: Ledger): boolean {
  const { search, screen } = calculations;
  return screen?.program === search.program && screen.method === search.method;
}

export function planOf(ledger: Ledger): Plan {
  const { settings, buildsWanted } = ledger;
  const builds = (order: '1D' | '2D' | '3D'): number => (buildsWanted ? settings[order] : 0);
  return {
    counts: {
      seed: ledger.seeds.length,
      '1D': builds('1D'),
      '2D': builds('2D'),
      '3D': builds('3D'),
      mating: settings.matings,
      refine: ledger.toRefine.length,
    },
    unchangedLimit: settings.unchanged,
    parallel: ledger.slots,
    mayQueue: settings.parallel === null && ledger.slots > 1,
  };
}

function targetOf(ledger: Ledger): Standing['target'] {
  const target = ledger.settings.target_energy;
  if (target === null) return 'far';
  if ((ledger.levels.search.population.at(0)?.energyHartree ?? Infinity) <= target) return 'reached';
  const promising = [...ledger.open.values()].some(
    (task) => task.kind === 'candidate' && (task.origin.screenEnergyHartree ?? Infinity) <= target,
  );
  return promising && screensWithItself(ledger) ? 'near' : 'far';
}

export function standingOf(ledger: Ledger): Standing {
  const best = ledger.levels.refine.population.at(0) ?? ledger.levels.search.population.at(0);
  return {
    revision: ledger.revision,
    best: best ? { name: best.name, energyHartree: best.energyHartree } : null,
    unchangedRun: ledger.unchangedRun,
    target: targetOf(ledger),
    jobsFailing: unbrokenFailures(ledger, FAILURES_OF_A_BROKEN_SETUP) !== undefined,
    hasParents: ledger.levels.search.population.length > 0,
  };
}

/** The search's own id tells apart searches of the same name on one service. */
export function workflowIdOf({ header }: Ledger, name: string): string {
  return `${name}-${header.id}`;
}

export function taskOf(ledger: Ledger, name: string): Task {
  const workflowId = workflowIdOf(ledger, name);
  const task = ledger.open.get(name);
  if ((task ?? ledger.closed.get(name))?.kind === 'round') {
    return { workflow: 'screening', name, workflowId, summary: `${name}: screening` };
  }
  const candidate = { workflow: 'candidate', name, workflowId } as const;
  if (task?.kind !== 'candidate') {
    return {
      ...candidate,
      summary: name,
      operator: 'recorded',
      parents: [],
      firstCycle: 1,
      maxFreq: 0,
      canReoptimise: false,
    };
  }
  const { level, operator, parents, firstCycle, status } = task.origin;
  return {
    ...candidate,
    summary: `${name}: ${status || `off the saddle point ${parents[0]}`}`,
    operator,
    parents,
    firstCycle,
    maxFreq: ledger.settings.max_freq,
    canReoptimise: findProgram(ledger.setup.calculations[level]?.program ?? '')?.canReoptimise ?? false,
  };
}

export function reportOf(ledger: Ledger, { outcome, energyHartree, twin, next }: ClosedTask): TaskReport {
  return { outcome, energyHartree, twin, next: next.map((name) => taskOf(ledger, name)), standing: standingOf(ledger) };
}

/** Where a new search workflow starts: at the beginning, or where the record ends if Temporal has lost the search. */
export function searchStateOf(ledger: Ledger): SearchState {
  // As in an undisturbed search, the latest offspring go first, and siblings in their order.
  const depthFirst = [...ledger.open.values()].sort((a, b) => b.openedAt - a.openedAt);
  return {
    name: ledger.settings.name,
    seed: ledger.header.seed,
    plan: planOf(ledger),
    steering: ledger.steering,
    made: { ...ledger.made },
    phase: ledger.phase,
    stopReason: ledger.matingsEndedBy,
    waiting: depthFirst.map(({ name }) => taskOf(ledger, name)),
    inFlight: [],
    standing: standingOf(ledger),
  };
}
