import { stringify } from 'csv-stringify/sync';
import { spreadsheetText } from '../../formats/csv.js';
import { boltzmannLines, curveOf, endPerCm, populationOf, type Isomer, type LineShape } from './curves.js';
import { measuredAt, type MatchedIsomer, type MeasuredRange } from './match.js';

const MOST_CURVES = 100;
/** Very narrow lines need so many rows that fewer isomers get a column. */
const MOST_CELLS = 2_000_000;
const ROWS_A_WIDTH = 10;

const brief = (value: number | undefined): number | undefined => value && Number(value.toPrecision(6));

/** A row for each real vibration of each isomer. The last column, taken over all rows, is the averaged spectrum. */
export function* sticksCsv(isomers: readonly Isomer[], { scale }: LineShape): Generator<string> {
  const population = populationOf(isomers);
  yield 'name,population,harmonic/cm-1,scaled/cm-1,intensity/(km/mol),weighted_intensity/(km/mol)\n';
  for (const { name, fraction, lines } of isomers) {
    const rows = lines.frequenciesPerCm.map((frequency, i) => [
      spreadsheetText(name),
      brief(fraction ?? undefined),
      frequency.toFixed(2),
      (scale * frequency).toFixed(2),
      lines.intensitiesKmPerMol[i].toFixed(4),
      fraction ? brief((lines.intensitiesKmPerMol[i] * fraction) / population) : 0,
    ]);
    yield stringify(rows);
  }
}

/** The average, the measured spectrum if any, and a column for each of the isomers that match best or weigh most. */
export function* curvesCsv(
  isomers: readonly Isomer[],
  shape: LineShape,
  measured?: { readonly ranges: readonly MeasuredRange[]; readonly matched: readonly MatchedIsomer[] },
): Generator<string> {
  const stepPerCm = shape.widthPerCm / ROWS_A_WIDTH;
  const end = Math.max(endPerCm(isomers, shape), measured?.ranges.at(-1)?.wavenumbersPerCm.at(-1) ?? 0);
  const wavenumbers = Array.from({ length: Math.ceil(end / stepPerCm) + 1 }, (_, i) => i * stepPerCm);
  const count = Math.min(MOST_CURVES, Math.ceil(MOST_CELLS / wavenumbers.length));
  const commonest = isomers.toSorted((a, b) => (b.fraction ?? 0) - (a.fraction ?? 0));
  const wanted = new Set([...(measured?.matched.slice(0, count / 2) ?? []), ...commonest].map(({ name }) => name));
  const chosen = new Set([...wanted].slice(0, count));
  const shown = isomers.filter(({ name }) => chosen.has(name));
  const [average, ...curves] = [boltzmannLines(isomers), ...shown.map(({ lines }) => lines)].map((lines) =>
    curveOf(lines, shape, wavenumbers),
  );
  const names = shown.map(({ name }) => spreadsheetText(name));
  yield stringify([['wavenumber/cm-1', 'boltzmann_average', ...(measured ? ['measured'] : []), ...names]]);
  for (const [i, wavenumber] of wavenumbers.entries()) {
    const own = measured ? [measuredAt(measured.ranges, wavenumber)] : [];
    yield `${[Number(wavenumber.toFixed(4)), ...[average[i], ...own, ...curves.map((curve) => curve[i])].map(brief)].join(',')}\n`;
  }
}

/** The isomers in the order of their match, and last the average, which has no rank. */
export function matchCsv(matched: readonly MatchedIsomer[], averageMatch: number | null, shape: LineShape): string {
  const conditions = [shape.scale, shape.widthPerCm];
  return stringify([
    ['rank', 'name', 'pearson_r', 'population', 'ir_scale', 'ir_width/cm-1'],
    ...matched.map(({ name, match, fraction }, i) => [
      match === null ? undefined : i + 1,
      spreadsheetText(name),
      match?.toFixed(4),
      brief(fraction ?? undefined),
      ...conditions,
    ]),
    [undefined, 'boltzmann_average', averageMatch?.toFixed(4), undefined, ...conditions],
  ]);
}
