import type { SearchResults, StageResults, StageSummary, Summary } from './results.js';
import { screensAtOwnLevel } from './setup.js';
import { levelResultsOf, stageResultsOf, warningsOn } from './stage-results.js';
import type { SearchState } from './state.js';
import { bestOf } from './status.js';

export function stageSummaryOf(stage: StageResults): StageSummary {
  const { name, calculation, job, cut, handovers, best } = stage;
  const rounded = (hartree: number | null): number | null => hartree && Number(hartree.toFixed(9));
  return {
    name,
    program: calculation.program,
    method: calculation.templates ? 'template' : calculation.method,
    job,
    ranked_by: stage.rankedBy,
    offered: cut.offered,
    taken: cut.taken,
    done: handovers.filter(({ outcome }) => outcome !== 'waiting').length,
    population: stage.population.length,
    best: best && {
      name: best.name,
      energy: best.energyHartree,
      enthalpy: rounded(best.enthalpyHartree),
      free_energy: rounded(best.freeEnergyHartree),
    },
    winner_rank: cut.winner?.rank ?? null,
    winner_at_edge: cut.winner?.isAtEdge ?? false,
  };
}

export function summaryOf(state: SearchState, stages: readonly StageResults[] = stageResultsOf(state)): Summary {
  const { cost } = state;
  const best = bestOf(state);
  return {
    seed: state.header.seed,
    stop_reason: state.stopReason,
    candidates: [...state.stages.values()].reduce((sum, { candidates }) => sum + candidates.length, 0),
    matings: state.started.mating,
    minimisations: cost.minimisations,
    gradients: cost.gradients,
    program_gradients: cost.programGradients,
    hessians: cost.hessians,
    slots: state.slots,
    wall_seconds: state.seconds,
    program_seconds: Number(cost.programSeconds.toFixed(3)),
    best: best && { name: best.name, energy: best.energyHartree },
    ...(stages.length > 0 && {
      stages: stages.map(stageSummaryOf),
      warnings: warningsOn(stages, state.stopReason !== null),
    }),
  };
}

export function resultsOf(state: SearchState): SearchResults {
  const { settings, setup, header } = state;
  const stages = stageResultsOf(state);
  const summary = summaryOf(state, stages);
  return {
    settings,
    prototype: setup.prototype,
    startedAt: header.startedAt,
    version: header.version,
    summary,
    search: levelResultsOf(state, setup.stages[0]),
    stages,
    warnings: summary.warnings ?? [],
    refined: stages.at(-1) ?? null,
    screening:
      setup.screening && state.rounds > 0
        ? { ...state.screeningMemory, calculation: setup.screening, sameLevel: screensAtOwnLevel(setup) }
        : null,
  };
}
