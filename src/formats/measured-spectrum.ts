import { basename } from 'node:path';
import { sum } from '../chemistry/vectors.js';
import { faultAt, type Line } from './text.js';
import { cellsOf, readTwoColumns, type TwoColumns } from './two-columns.js';

export interface MeasuredSpectrum {
  readonly fileName: string;
  /** The wavenumbers ascend, and none is repeated. */
  readonly wavenumbersPerCm: readonly number[];
  /** Absorption points upwards, in the file's own unit unless that was transmittance. */
  readonly absorbances: readonly number[];
  readonly fromTransmittance: boolean;
  /** The points are the positions and heights of bands, and no curve. */
  readonly isBandList: boolean;
}

type Point = readonly [wavenumberPerCm: number, signal: number];

const HIGHEST_PER_CM = 20_000;
/** A first column that stays below this holds micrometres, or the percentages of the second. */
const LEAST_TOP_PER_CM = 120;
/** A finer spectrum is averaged down to this many points, which keeps the report small. */
const MOST_POINTS = 8000;
/** No instrument resolves a transmittance below this share. */
const LEAST_TRANSMITTANCE = 1e-3;

const WAVENUMBER = /cm|wave ?n|wellenzahl/i;
const OTHER_UNIT = /(?:^|[^a-z])(?:[µμun]m|THz|m?eV)\b|micro(?:n|met)|nanomet/i;
const TRANSMITTANCE = /transm|% ?T\b|\bT\W{0,2}%|[\s,;"]T"?$/i;
const ABSORBANCE = /absor|\babs\b|extin[ck]tion/i;

/** Reads wavenumbers in cm⁻¹ and an absorbance or a transmittance. Throws an InputError for what is unclear. */
export function readMeasuredSpectrum(path: string): MeasuredSpectrum {
  const { header, rows: asWritten } = readTwoColumns(path, 'a wavenumber in cm-1 and an absorbance');
  const headings = cellsOf(header.at(-1)?.text.replace(/^[#\s]+/, '') ?? '');
  const isSwapped =
    headings.length > 1 &&
    [TRANSMITTANCE, ABSORBANCE, /intens/i].some((word) => word.test(headings[0])) &&
    WAVENUMBER.test(headings.slice(1).join(' '));
  // A title such as "Absorbance against wavenumber" names the columns in the other order too.
  const swaps = isSwapped && asWritten.every(({ values }) => values[0] < values[1]);
  const rows = asWritten.map(({ line, values: [a, b] }) => ({
    line,
    values: swaps ? ([b, a] as const) : ([a, b] as const),
  }));
  // A title may say anything, so only the headings, a row of units below them, and JCAMP's labels count.
  const unitLines = header.filter(
    ({ text }, i) =>
      i === header.length - 1 || (i === header.length - 2 && WAVENUMBER.test(text)) || /\b[XY].?UNITS?\b/i.test(text),
  );
  checkWavenumbers(path, rows, unitLines);
  const points = averaged(rows.map(({ values }) => values));
  if (points.length < 2)
    throw faultAt(path, rows[0].line, 'a spectrum needs two wavenumbers or more, each on a line of its own');
  const signals = points.map(([, signal]) => signal);
  const isBandList = looksLikeBands(points.map(([wavenumber]) => wavenumber));
  if (signals.every((signal) => (isBandList ? signal <= 0 : signal === signals[0]))) {
    throw faultAt(
      path,
      rows[0].line,
      'the second column shows no band; it has to hold the absorbance or the transmittance',
    );
  }
  const fromTransmittance =
    statedTransmittance(unitLines) ?? (!isBandList && showsTransmittance(path, rows[0].line, points));
  const whole = Math.max(...signals) > 2 ? 100 : 1;
  return {
    fileName: basename(path),
    wavenumbersPerCm: points.map(([wavenumber]) => wavenumber),
    absorbances: fromTransmittance
      ? signals.map((signal) => -Math.log10(Math.max(signal / whole, LEAST_TRANSMITTANCE)))
      : signals,
    fromTransmittance,
    isBandList,
  };
}

function checkWavenumbers(path: string, rows: TwoColumns['rows'], unitLines: readonly Line[]): void {
  const remedy = 'the first column has to be the wavenumber in cm-1, which is 10000 divided by the wavelength in µm';
  const saysPerCm = unitLines.some(({ text }) => WAVENUMBER.test(text));
  const foreign = unitLines.find(({ text }) => OTHER_UNIT.test(text));
  if (foreign && !saysPerCm) throw faultAt(path, foreign.number, `this heading names another unit; ${remedy}`);
  const outside = rows.find(({ values: [wavenumber] }) => wavenumber < 0 || wavenumber > HIGHEST_PER_CM);
  if (outside) throw faultAt(path, outside.line, `${outside.values[0]} is outside the infrared; ${remedy}`);
  const isBelow = (limit: number): number => rows.filter(({ values: [wavenumber] }) => wavenumber < limit).length;
  const tiny = rows.find(({ values: [wavenumber] }) => wavenumber > 0 && wavenumber < 10);
  if (tiny && isBelow(10) === isBelow(100)) {
    throw faultAt(
      path,
      tiny.line,
      `${tiny.values[0]} is no wavenumber; write no thousands separator, and note that ${remedy}`,
    );
  }
  if (!saysPerCm && isBelow(LEAST_TOP_PER_CM) === rows.length) {
    throw faultAt(
      path,
      rows[0].line,
      `no number of this column reaches ${LEAST_TOP_PER_CM}; ${remedy}. If it is, head it \`cm-1\``,
    );
  }
}

/** Sorts the points, and merges those of one wavenumber, as in a file of several scans. */
function averaged(points: readonly Point[]): Point[] {
  const sorted = points.toSorted(([a], [b]) => a - b);
  const stepPerCm = sorted.length > MOST_POINTS ? (sorted[sorted.length - 1][0] - sorted[0][0]) / MOST_POINTS : 0;
  const groups: Point[][] = [];
  for (const point of sorted) {
    const group = groups.at(-1);
    if (group && point[0] - group[0][0] <= stepPerCm) group.push(point);
    else groups.push([point]);
  }
  const mean = (group: readonly Point[], column: 0 | 1): number =>
    sum(group.map((point) => point[column])) / group.length;
  return groups.map((group) => [mean(group, 0), mean(group, 1)]);
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Papers list a few bands at uneven distances, which are too far apart to trace a curve. */
function looksLikeBands(wavenumbers: readonly number[]): boolean {
  const steps = wavenumbers.slice(1).map((wavenumber, i) => wavenumber - wavenumbers[i]);
  const usual = median(steps);
  const evenSteps = steps.filter((step) => Math.abs(step - usual) < 0.02 * usual).length;
  return (
    steps.length < 3 || (evenSteps < 0.75 * steps.length && (steps.length < 9 || (steps.length < 60 && usual > 25)))
  );
}

function statedTransmittance(unitLines: readonly Line[]): boolean | undefined {
  const [transmits, absorbs] = [TRANSMITTANCE, ABSORBANCE].map((word) => unitLines.some(({ text }) => word.test(text)));
  return transmits === absorbs ? undefined : transmits;
}

/** Most of a spectrum is baseline, and that of a transmittance lies at the top, near 1 or 100. */
function showsTransmittance(path: string, line: number, points: readonly Point[]): boolean {
  const signals = points.map(([, signal]) => signal);
  const [low, baseline, high] = [Math.min(...signals), median(signals), Math.max(...signals)];
  const height = (baseline - low) / (high - low);
  if (height < 0.55) return false;
  if (height > 0.75 && [1, 100].some((whole) => baseline > 0.8 * whole && high < 1.1 * whole)) return true;
  const remedy = 'put the line `cm-1 transmittance` above the numbers if they point down, and else `cm-1 absorbance`';
  throw faultAt(path, line, `it is unclear which way the bands of this spectrum point; ${remedy}`);
}
