import type { PageData, PageLevel, PageMember } from '../page-data.js';
import type { EnergyUnit } from '../energy-units.js';

/** What the reader has chosen to see. Every part of the page is drawn from it. */
export interface View {
  readonly data: PageData;
  readonly level: PageLevel;
  readonly unit: EnergyUnit;
  readonly selected: PageMember;
  readonly select: (member: PageMember) => void;
  /** Shows a level, and selects its member of this name. */
  readonly goTo: (level: PageLevel, name: string) => void;
}

export function lowestOf(values: readonly (number | null)[]): number {
  return values.reduce<number>((least, value) => Math.min(least, value ?? Infinity), Infinity);
}

/** A stage that ranks by free energy need not have the lowest energy first. */
export function lowestEnergyOf({ members }: PageLevel): number {
  return lowestOf(members.map(({ energyHartree }) => energyHartree));
}

export function highestOf(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), -Infinity);
}

/** A dissociated structure's harmonic free energy is an artefact, and must not set the zero of the others. */
export function comparableFreeEnergy({ freeEnergyHartree, fraction }: PageMember): number | null {
  return fraction === null ? null : freeEnergyHartree;
}
