// What the page of a series is given. Its script imports these types, so this file imports nothing of Node's.
import type { EnergyUnit } from '../energy-units.js';
import type { Energetics, Triple } from './energetics.js';

/** A structure as seen along its shortest axis, in Å. The atoms at the back come first. */
export interface Sketch {
  readonly atoms: readonly {
    readonly atomicNumber: number;
    readonly x: number;
    readonly y: number;
    readonly radius: number;
  }[];
  readonly bonds: readonly (readonly [number, number])[];
}

export interface PageRow {
  readonly formula: string;
  readonly charge: number;
  readonly multiplicity: number;
  /** The relative address of the search's own report, if it has one. */
  readonly report: string | null;
  readonly name: string | null;
  readonly pointGroup: string | null;
  readonly totals: Triple;
  readonly marks: readonly string[];
}

export interface PageCluster extends PageRow, Omit<Energetics, 'cluster'> {
  /** How many of each unit it has. */
  readonly amounts: readonly number[];
  readonly sketch: Sketch | null;
}

export interface SeriesPageData {
  readonly name: string;
  readonly title: string;
  readonly facts: readonly (readonly [label: string, value: string])[];
  readonly energyUnits: readonly EnergyUnit[];
  readonly rankedBy: 'E' | 'G';
  readonly units: readonly string[];
  readonly clusters: readonly PageCluster[];
  readonly fragments: readonly PageRow[];
  /** For each size, its lowest minima of any multiplicity, with their energies above the best. */
  readonly rankings: readonly (readonly (PageRow & { readonly aboveBest: Triple })[])[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}
