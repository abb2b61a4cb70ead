import { parseFinite } from '../../formats/numbers.js';

/** An intensity with the frequency that stood beside it in the output. Either is NaN where it could not be read. */
export interface PrintedLine {
  readonly frequencyPerCm: number;
  readonly intensityKmPerMol: number;
}

/** MOPAC rounds a frequency to one decimal in one table, and to two in the other. */
const ROUNDING_PER_CM = 0.06;

/** A job stands without its intensities, so a number that overflowed its column must not fail it. */
export function numberOrNaN(word: string | undefined): number {
  return parseFinite(word ?? '') ?? NaN;
}

export function printedLine(frequency: string | undefined, intensity: string | undefined): PrintedLine {
  return { frequencyPerCm: numberOrNaN(frequency), intensityKmPerMol: numberOrNaN(intensity) };
}

/** Drops the translations and rotations where a program lists them among the vibrations. */
export function withoutRigidLines(lines: readonly PrintedLine[], count: number): PrintedLine[] {
  return lines
    .toSorted((a, b) => Math.abs(a.frequencyPerCm) - Math.abs(b.frequencyPerCm))
    .slice(count)
    .sort((a, b) => a.frequencyPerCm - b.frequencyPerCm);
}

/**
 * The intensity of each of these ascending frequencies, provided that the lines are of exactly these vibrations.
 * A method without dipoles prints zeros throughout, which are no spectrum.
 */
export function intensitiesOf(
  frequenciesPerCm: readonly number[],
  lines: readonly PrintedLine[],
): number[] | undefined {
  const sorted = lines.toSorted((a, b) => a.frequencyPerCm - b.frequencyPerCm);
  const fits = ({ frequencyPerCm, intensityKmPerMol }: PrintedLine, index: number): boolean =>
    Math.abs(frequencyPerCm - frequenciesPerCm[index]) <= ROUNDING_PER_CM && Number.isFinite(intensityKmPerMol);
  if (sorted.length !== frequenciesPerCm.length || !sorted.every(fits)) return undefined;
  // ADF gives the intensity of an imaginary mode the sign of its frequency.
  const intensities = sorted.map(({ intensityKmPerMol }) => Math.abs(intensityKmPerMol));
  return intensities.some((intensity) => intensity > 0) ? intensities : undefined;
}
