// What the CSV files, the page and the terminal all show of a series.
import { isDeepStrictEqual } from 'node:util';
import { signed } from '../../formats/composition.js';
import type { Calculation } from '../../programs/job.js';
import type { LevelResults } from '../../search/results.js';
import { searchesOf, type PlannedSearch } from '../../search/series/plan.js';
import { lastLevelOf, type SeriesResults } from '../../search/series/results.js';
import { enthalpyHartree, freeEnergyHartree, marksOf, rankPopulation, type RankedMember } from '../ranking.js';
import { energeticsOf, type Energetics, type Triple } from './energetics.js';

export interface Isomer {
  readonly search: PlannedSearch;
  readonly member: RankedMember;
  readonly totals: Triple;
}

export interface SearchRow {
  readonly search: PlannedSearch;
  /** Undefined where the search has no minimum at the last stage. */
  readonly best: Isomer | undefined;
  /** What a reader should know before trusting the row. */
  readonly marks: readonly string[];
}

export interface SeriesTable {
  readonly results: SeriesResults;
  /** Of the last stage. Undefined where no search has begun. */
  readonly calculation: Calculation | undefined;
  readonly rankedBy: 'E' | 'G';
  readonly clusters: readonly (SearchRow & Energetics)[];
  readonly fragments: readonly SearchRow[];
  /** For each size, the minima of all its multiplicities from the lowest up. */
  readonly rankings: readonly (readonly Isomer[])[];
  /** Whole sentences. */
  readonly warnings: readonly string[];
}

/** Charge and spin differ between the searches of a series, and nothing else may. */
function hasSameMethod(a: Calculation, b: Calculation): boolean {
  return a.program === b.program && a.method === b.method && isDeepStrictEqual(a.templates, b.templates);
}

function spinWarning({ state }: SeriesResults, { program, method }: Calculation): string[] {
  const spins = new Set(searchesOf(state.plan).map(({ multiplicity }) => multiplicity));
  if (Math.max(...spins) <= 2) return [];
  if (program === 'xtb' && !/spinpol/.test(method)) {
    return [
      'xtb has no exchange between spins, and so never favours a higher multiplicity. Compare spins, and energies against open-shell atoms, at a DFT stage.',
    ];
  }
  return program === 'builtin' || program === 'EFPMD'
    ? [`${program} knows no spin, so its multiplicities do not differ in energy.`]
    : [];
}

export function seriesTable(results: SeriesResults): SeriesTable {
  const { state, settings, searches } = results;
  const { plan } = state;
  const planned = searchesOf(plan);
  // A search that this series has not reached may still hold the results of an earlier input.
  const current = planned.findLast(({ name }) => state.phaseOf(name) !== 'waiting' && lastLevelOf(results, name));
  const calculation = current && lastLevelOf(results, current.name)?.calculation;
  const levelOf = (name: string): LevelResults | undefined => {
    const level = lastLevelOf(results, name);
    return level && calculation && hasSameMethod(level.calculation, calculation) ? level : undefined;
  };
  const isomers = new Map(
    planned.map((search) => {
      const level = levelOf(search.name);
      const members = level ? rankPopulation(level, settings.temperature).members : [];
      const totalsOf = (member: RankedMember): Triple => ({
        E: member.point.energyHartree,
        H: enthalpyHartree(member),
        G: member.point.dissociated ? null : freeEnergyHartree(member),
      });
      return [search.name, members.map((member): Isomer => ({ search, member, totals: totalsOf(member) }))];
    }),
  );
  const asksForG =
    searches.get(current?.name ?? '')?.stages.find(({ name }) => name === state.lastStage)?.rankBy === 'G';
  const rankedBy = asksForG ? 'G' : 'E';
  const ranked = (list: readonly Isomer[]): Isomer[] =>
    list.toSorted((a, b) => (a.totals[rankedBy] ?? Number.MAX_VALUE) - (b.totals[rankedBy] ?? Number.MAX_VALUE));

  const rowOf = (search: PlannedSearch): SearchRow => {
    const best = ranked(isomers.get(search.name) ?? []).at(0);
    const stopReason = searches.get(search.name)?.summary.stop_reason;
    const course =
      state.phaseOf(search.name) === 'waiting'
        ? best
          ? 'earlier series'
          : 'not begun'
        : stopReason === null
          ? 'unfinished'
          : stopReason === 'stopped' && 'stopped';
    const atEdge = searches.get(search.name)?.stages.some(({ cut }) => cut.winner?.isAtEdge);
    const marks = [
      ...(best ? marksOf(best.member.point) : course ? [] : ['no minimum']),
      course,
      atEdge && 'edge of a cut',
    ];
    return { search, best, marks: marks.filter((mark) => typeof mark === 'string') };
  };
  const rows = new Map(planned.map((search) => [search.name, rowOf(search)]));
  const rowNamed = (name: string): SearchRow => rows.get(name) as SearchRow;
  const bestTotals = new Map([...rows].flatMap(([name, { best }]) => (best ? [[name, best.totals]] : [])));
  const sizes = [...new Set(plan.clusters.map(({ composition }) => composition))];
  const lacking = plan.fragments.filter(({ name }) => rowNamed(name).marks.includes('no minimum'));
  return {
    ...{ results, calculation, rankedBy },
    clusters: energeticsOf(plan, bestTotals, rankedBy).map((row) => ({ ...row, ...rowNamed(row.cluster.name) })),
    fragments: plan.fragments.map(({ name }) => rowNamed(name)),
    rankings: sizes.map((size) =>
      ranked(plan.clusters.flatMap(({ name, composition }) => (composition === size && isomers.get(name)) || [])),
    ),
    warnings: [
      ...lacking.map(
        ({ formula, charge }) =>
          `The free ${formula} with charge ${signed(charge)} could not be calculated, so the energies that need it are left empty.`,
      ),
      ...(calculation ? spinWarning(results, calculation) : []),
      ...planned.flatMap(({ name }) => (searches.get(name)?.warnings ?? []).map((warning) => `${name}: ${warning}`)),
    ],
  };
}
