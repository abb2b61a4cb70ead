import { add, dot, ORIGIN, scale, type Vector } from '../chemistry/vectors.js';
import type { Reading } from './job.js';

/** The intensity N_A e² / (12 ε₀ c² u) of a mode whose dipole derivative is 1 e/√u. */
export const KM_PER_MOL_PER_SQUARE_E = 974.8801;

/** Programs differ a little in their atomic masses, and in how they project out the rotations. */
const SAME_MODE_PER_CM = 1;
const SAME_MODE_SHARE = 5e-4;

/**
 * The double-harmonic intensities. Each mode is its 3N Cartesian displacements in u^(-1/2), and each coordinate has
 * the derivative of the dipole moment in e.
 */
export function intensitiesAlong(modes: readonly (readonly number[])[], derivativesE: readonly Vector[]): number[] {
  return modes.map((mode) => {
    const change = mode.reduce((total, shift, i) => add(total, scale(derivativesE[i], shift)), ORIGIN);
    return KM_PER_MOL_PER_SQUARE_E * dot(change, change);
  });
}

/** The printed intensities for frequencies that were calculated again, provided that those are the same vibrations. */
export function intensitiesCarriedOver(printed: Reading, frequenciesPerCm: readonly number[]): number[] | undefined {
  const { frequenciesPerCm: before, irIntensitiesKmPerMol: intensities } = printed;
  if (!before || !intensities) return undefined;
  const gap = (index: number, frequency: number): number => Math.abs(before[index] - frequency);
  // A bend that the program lost in a linear structure has the frequency and the intensity of its partner.
  const nearest = (frequency: number): number =>
    before.reduce((best, _, index) => (gap(index, frequency) < gap(best, frequency) ? index : best), 0);
  const places = frequenciesPerCm.map((frequency, i) =>
    before.length < frequenciesPerCm.length ? nearest(frequency) : i,
  );
  const agree = frequenciesPerCm.every(
    (frequency, i) => gap(places[i], frequency) <= SAME_MODE_PER_CM + SAME_MODE_SHARE * Math.abs(frequency),
  );
  return agree && before.length <= frequenciesPerCm.length ? places.map((place) => intensities[place]) : undefined;
}
