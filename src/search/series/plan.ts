// What a series consists of. It is plain data, since the series' record holds it.
import type { Prototype } from '../../chemistry/prototype.js';

export interface PlannedSearch {
  /** Also the name of its folder. */
  readonly name: string;
  /** As a composition line would give it: `Na 1 H2O 3`. */
  readonly composition: string;
  readonly formula: string;
  readonly charge: number;
  readonly multiplicity: number;
  /** How many of each fragment it has, by name. */
  readonly counts: Readonly<Record<string, number>>;
}

export interface PlannedCluster extends PlannedSearch {
  /** The searches of the free fragments that it falls into, by name. Empty in a series of multiplicities alone. */
  readonly fragments: readonly { readonly search: string; readonly count: number }[];
}

export interface SeriesPlan {
  /** The names of the fragments whose amounts vary. */
  readonly units: readonly string[];
  /** By size, and then by multiplicity. */
  readonly clusters: readonly PlannedCluster[];
  /** The free fragments. One of them may be among the clusters too, as H2O is in `H2O 1-6`. */
  readonly fragments: readonly PlannedSearch[];
  /** A sentence for each size or multiplicity that was left out. */
  readonly skipped: readonly string[];
}

export function countsOf(prototype: Prototype): Record<string, number> {
  const counts = new Map<string, number>();
  for (const { fragment, count } of prototype) counts.set(fragment.name, (counts.get(fragment.name) ?? 0) + count);
  return Object.fromEntries(counts);
}

/** Each once, with the free fragments first: they are cheap, and meet a mistake in any stage within minutes. */
export function searchesOf({ fragments, clusters }: SeriesPlan): PlannedSearch[] {
  return [...new Map([...fragments, ...clusters].map((search) => [search.name, search])).values()];
}

export function isSingleFragment({ counts }: PlannedSearch): boolean {
  return Object.values(counts).join() === '1';
}

/** By how many fragments two compositions differ. */
export function sizeDistance(a: PlannedSearch['counts'], b: PlannedSearch['counts']): number {
  const [first, second] = [a, b].map((counts) => new Map(Object.entries(counts)));
  const names = [...new Set([...first.keys(), ...second.keys()])];
  return names.reduce((sum, name) => sum + Math.abs((first.get(name) ?? 0) - (second.get(name) ?? 0)), 0);
}

/** The clusters that seed this one: its other multiplicities, and the next sizes in the nearest multiplicity. */
export function neighboursOf(plan: SeriesPlan, search: PlannedSearch): PlannedCluster[] {
  if (isSingleFragment(search)) return [];
  const others = plan.clusters.filter((other) => other.name !== search.name && !isSingleFragment(other));
  const spinDistance = ({ multiplicity }: PlannedSearch): number => Math.abs(multiplicity - search.multiplicity);
  return others.filter((other) => {
    const distance = sizeDistance(other.counts, search.counts);
    if (distance !== 1) return distance === 0;
    return !others.some(
      (rival) => rival.composition === other.composition && spinDistance(rival) < spinDistance(other),
    );
  });
}
