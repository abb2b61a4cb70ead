// Binding energies, stepwise energies and second differences. Each is products minus reactants, so bound is negative.
import type { PlannedCluster, PlannedSearch, SeriesPlan } from '../../search/series/plan.js';
import { sizeDistance } from '../../search/series/plan.js';

export const QUANTITIES = ['E', 'H', 'G'] as const;
export type Quantity = (typeof QUANTITIES)[number];

/** The energy, enthalpy and free energy, in Eh. Null is unknown. */
export type Triple = Readonly<Record<Quantity, number | null>>;

export interface Energetics {
  readonly cluster: PlannedCluster;
  /** Whether no other multiplicity of this size lies lower. */
  readonly isLowestSpin: boolean;
  readonly aboveLowestSpin: Triple;
  /** The cluster minus its free fragments. */
  readonly binding: Triple;
  /** Divided by the amount of the fragments whose amounts vary. */
  readonly bindingPerUnit: Triple;
  /** For each unit U: X(n) − X(n − 1) − X(U), from the lowest multiplicity of the size before. */
  readonly stepwise: readonly Triple[];
  /** For each unit: X(n + 1) + X(n − 1) − 2 X(n), for the lowest multiplicity of each size. */
  readonly secondDifference: readonly Triple[];
}

export const UNKNOWN: Triple = { E: null, H: null, G: null };

function combine(terms: readonly (readonly [factor: number, triple: Triple | undefined])[]): Triple {
  const total = (quantity: Quantity): number | null =>
    terms.reduce<number | null>((sum, [factor, triple]) => {
      const value = triple?.[quantity] ?? null;
      return sum === null || value === null ? null : sum + factor * value;
    }, 0);
  return { E: total('E'), H: total('H'), G: total('G') };
}

export function difference(minuend: Triple | undefined, subtrahend: Triple | undefined): Triple {
  return combine([
    [1, minuend],
    [-1, subtrahend],
  ]);
}

/** A row for each cluster: by size, and within a size from the lowest up. `best` is by the name of the search. */
export function energeticsOf(plan: SeriesPlan, best: ReadonlyMap<string, Triple>, rankedBy: 'E' | 'G'): Energetics[] {
  const valueOf = ({ name }: PlannedSearch): number => best.get(name)?.[rankedBy] ?? Number.MAX_VALUE;
  const [{ charge }] = plan.clusters;
  /** A free fragment is a size too: Na+ is what the first water binds to. */
  const ofSize = <Search extends PlannedSearch>(searches: readonly Search[], counts: Search['counts']): Search[] =>
    searches
      .filter((search) => search.charge === charge && sizeDistance(search.counts, counts) === 0)
      .sort((a, b) => valueOf(a) - valueOf(b));
  const lowestOf = (counts: PlannedSearch['counts']): Triple | undefined =>
    best.get((ofSize(plan.clusters, counts).at(0) ?? ofSize(plan.fragments, counts).at(0))?.name ?? '');

  const sizes = new Map(plan.clusters.map(({ composition, counts }) => [composition, ofSize(plan.clusters, counts)]));
  return [...sizes.values()].flatMap((spins) =>
    spins.map((cluster, rank): Energetics => {
      const own = best.get(cluster.name);
      const amountOf = (unit: string): number => new Map(Object.entries(cluster.counts)).get(unit) ?? 0;
      const beside = (unit: string, change: number): Triple | undefined =>
        lowestOf({ ...cluster.counts, [unit]: amountOf(unit) + change });
      // All sizes have one charge, so the unit that leaves is neutral.
      const freeUnit = (unit: string): Triple | undefined => {
        const isUnit = (name: string): boolean =>
          plan.fragments.some(
            (free) => free.name === name && sizeDistance(free.counts, { [unit]: 1 }) === 0 && free.charge === 0,
          );
        return best.get(cluster.fragments.find(({ search }) => isUnit(search))?.search ?? '');
      };
      const parts = cluster.fragments.map(({ search, count }) => [-count, best.get(search)] as const);
      const binding = parts.length > 0 ? combine([[1, own], ...parts]) : UNKNOWN;
      const units = plan.units.reduce((sum, unit) => sum + amountOf(unit), 0);
      return {
        cluster,
        isLowestSpin: rank === 0 && own !== undefined,
        aboveLowestSpin: difference(own, best.get(spins[0].name)),
        binding,
        bindingPerUnit: units > 0 ? combine([[1 / units, binding]]) : UNKNOWN,
        stepwise: plan.units.map((unit) =>
          combine([
            [1, own],
            [-1, beside(unit, -1)],
            [-1, freeUnit(unit)],
          ]),
        ),
        secondDifference: plan.units.map((unit) =>
          rank === 0
            ? combine([
                [1, beside(unit, 1)],
                [1, beside(unit, -1)],
                [-2, own],
              ])
            : UNKNOWN,
        ),
      };
    }),
  );
}
