import type { LevelResults } from '../search/results.js';
import type { PointGroup } from '../chemistry/symmetry.js';
import { boltzmannFractions, type ThermalCorrections } from '../chemistry/thermochemistry.js';
import type { StationaryPoint } from '../genetics/candidate.js';
import { thermalTermsOf } from '../search/thermal-terms.js';

export interface RankedMember {
  readonly point: StationaryPoint;
  readonly symmetry: PointGroup;
  /** 2 for a chiral structure, since one member stands for both mirror images. */
  readonly degeneracy: number;
  /** The corrections are null where any of its frequencies is unknown. */
  readonly thermal: ThermalCorrections | null;
  /** The fraction is null for a dissociated structure, whose free fragments are no harmonic oscillator. */
  readonly fraction: number | null;
}

/** A level's population, best first, with the chemistry that follows from its geometries and frequencies. */
export interface Ranking {
  readonly level: LevelResults;
  readonly members: readonly RankedMember[];
  readonly temperatureKelvin: number;
  /** Free energies weigh the members only if all have one: leaving some out would inflate the others' shares. */
  readonly weightedBy: 'G' | 'E';
}

export function rankPopulation(level: LevelResults, temperatureKelvin: number): Ranking {
  const members = level.population.map((point) => {
    const { symmetry, thermal } = thermalTermsOf(point, level.calculation, temperatureKelvin);
    return { point, symmetry, degeneracy: symmetry.chiral ? 2 : 1, thermal };
  });
  const whole = members.filter(({ point }) => !point.dissociated);
  const weightedBy = whole.every(({ thermal }) => thermal !== null) ? 'G' : 'E';
  const states = whole.map(({ point, thermal, degeneracy }) => ({
    energyHartree: point.energyHartree + (weightedBy === 'G' ? (thermal?.freeEnergyHartree ?? 0) : 0),
    degeneracy,
  }));
  const fractions = new Map(boltzmannFractions(states, temperatureKelvin).map((fraction, i) => [whole[i], fraction]));
  return {
    level,
    members: members.map((member) => ({ ...member, fraction: fractions.get(member) ?? null })),
    temperatureKelvin,
    weightedBy,
  };
}

/** A stage that ranks by free energy need not have the lowest energy first. */
export function lowestEnergyHartree(members: readonly RankedMember[]): number {
  return members.reduce((least, { point }) => Math.min(least, point.energyHartree), Infinity);
}

/** A dissociated structure's harmonic free energy is an artefact, and must not set the zero of the others. */
export function lowestFreeEnergyHartree(members: readonly RankedMember[]): number {
  const whole = members.filter(({ point }) => !point.dissociated);
  return whole.reduce((least, member) => Math.min(least, freeEnergyHartree(member) ?? Infinity), Infinity);
}

export function enthalpyHartree({ point, thermal }: RankedMember): number | null {
  return thermal && point.energyHartree + thermal.enthalpyHartree;
}

export function freeEnergyHartree({ point, thermal }: RankedMember): number | null {
  return thermal && point.energyHartree + thermal.freeEnergyHartree;
}

/** What a reader should know before trusting a member's numbers. */
export function marksOf({ reacted, dissociated, lowestFrequencyPerCm, remarks = [] }: StationaryPoint): string[] {
  return [
    ...(reacted ? ['reacted'] : []),
    ...(dissociated ? ['dissociated'] : []),
    ...((lowestFrequencyPerCm ?? 0) < 0 ? ['imaginary'] : []),
    ...remarks,
  ];
}
