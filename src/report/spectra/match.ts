import type { MeasuredSpectrum } from '../../formats/measured-spectrum.js';
import { curveOf, evenSteps, firstFrom, REACH_WIDTHS, type IrLines, type Isomer, type LineShape } from './curves.js';

/** A step of the measured spectrum is a gap between two ranges where it exceeds both of these. */
const GAP_PER_CM = 50;
const GAP_NEIGHBOURING_STEPS = 10;

/** A stretch of the measured spectrum without a gap, in steps fine enough to resolve a calculated band. */
export interface MeasuredRange {
  readonly wavenumbersPerCm: readonly number[];
  readonly absorbances: readonly number[];
}

export interface MatchedIsomer extends Isomer {
  /** It is null where the isomer has no band in the measured range. */
  readonly match: number | null;
}

export function measuredRanges(measured: MeasuredSpectrum, widthPerCm: number): MeasuredRange[] {
  const { wavenumbersPerCm: xs, absorbances: ys } = measured;
  if (measured.isBandList) {
    const reach = REACH_WIDTHS * widthPerCm;
    const wavenumbersPerCm = evenSteps(Math.max(0, xs[0] - reach), xs[xs.length - 1] + reach, widthPerCm / 10);
    const bands = { frequenciesPerCm: xs, intensitiesKmPerMol: ys };
    return [{ wavenumbersPerCm, absorbances: curveOf(bands, { scale: 1, widthPerCm }, wavenumbersPerCm) }];
  }
  const stepTo = (i: number): number => (i > 0 && i < xs.length ? xs[i] - xs[i - 1] : 0);
  const ranges = [{ wavenumbersPerCm: [xs[0]], absorbances: [ys[0]] }];
  for (let i = 1; i < xs.length; i++) {
    if (stepTo(i) > Math.max(GAP_PER_CM, GAP_NEIGHBOURING_STEPS * Math.max(stepTo(i - 1), stepTo(i + 1)))) {
      ranges.push({ wavenumbersPerCm: [xs[i]], absorbances: [ys[i]] });
      continue;
    }
    const { wavenumbersPerCm, absorbances } = ranges[ranges.length - 1];
    for (const x of evenSteps(xs[i - 1], xs[i], widthPerCm / 4).slice(1)) {
      wavenumbersPerCm.push(x);
      absorbances.push(ys[i - 1] + ((ys[i] - ys[i - 1]) * (x - xs[i - 1])) / stepTo(i));
    }
  }
  return ranges.filter(({ wavenumbersPerCm }) => wavenumbersPerCm.length > 1);
}

/** The measured absorbance at a wavenumber, or undefined outside its ranges. */
export function measuredAt(ranges: readonly MeasuredRange[], wavenumberPerCm: number): number | undefined {
  for (const { wavenumbersPerCm: xs, absorbances: ys } of ranges) {
    const next = Math.max(1, firstFrom(xs, wavenumberPerCm));
    if (next === xs.length || wavenumberPerCm < xs[0]) continue;
    return ys[next - 1] + ((ys[next] - ys[next - 1]) * (wavenumberPerCm - xs[next - 1])) / (xs[next] - xs[next - 1]);
  }
  return undefined;
}

export function describeRanges(ranges: readonly MeasuredRange[]): string {
  const spans = ranges.map(({ wavenumbersPerCm: xs }) => `${xs[0].toFixed(0)}–${xs[xs.length - 1].toFixed(0)}`);
  return new Intl.ListFormat('en-GB').format(spans);
}

/**
 * Gives Pearson's correlation coefficient between a calculated spectrum and the measured one, which depends on neither
 * the unit nor the level of the baseline. Each point weighs as much as the stretch that it stands for.
 */
export function matcher(ranges: readonly MeasuredRange[], shape: LineShape): (lines: IrLines) => number | null {
  const wavenumbers = ranges.flatMap(({ wavenumbersPerCm }) => wavenumbersPerCm);
  const stretches = ranges.flatMap(({ wavenumbersPerCm: xs }) => xs.map((x, i) => (xs[i + 1] ?? x) - (xs[i - 1] ?? x)));
  const whole = stretches.reduce((total, stretch) => total + stretch, 0);
  const meanOf = (valueAt: (i: number) => number): number =>
    stretches.reduce((total, stretch, i) => total + stretch * valueAt(i), 0) / whole;
  const measured = ranges.flatMap(({ absorbances }) => absorbances);
  const measuredMean = meanOf((i) => measured[i]);
  const measuredVariance = meanOf((i) => (measured[i] - measuredMean) ** 2);
  const isInRange = (wavenumber: number): boolean => measuredAt(ranges, wavenumber) !== undefined;
  return (lines) => {
    // The coefficient ignores size, so the far tail of a band outside the range would count like a band.
    const hasBand = lines.frequenciesPerCm.some(
      (f, i) => lines.intensitiesKmPerMol[i] > 0 && isInRange(shape.scale * f),
    );
    if (!hasBand) return null;
    const curve = curveOf(lines, shape, wavenumbers);
    let [mean, meanSquare, covariance] = [0, 0, 0];
    for (let i = 0; i < curve.length; i++) {
      const weighted = (stretches[i] / whole) * curve[i];
      mean += weighted;
      meanSquare += weighted * curve[i];
      covariance += weighted * (measured[i] - measuredMean);
    }
    const spread = Math.sqrt((meanSquare - mean ** 2) * measuredVariance);
    return spread > 0 ? covariance / spread : null;
  };
}

/** The best match comes first, and isomers without one keep their order at the end. */
export function byMatch(isomers: readonly Isomer[], matchOf: (lines: IrLines) => number | null): MatchedIsomer[] {
  return isomers
    .map((isomer) => ({ ...isomer, match: matchOf(isomer.lines) }))
    .sort((a, b) => (b.match ?? -2) - (a.match ?? -2));
}
