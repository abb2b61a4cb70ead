import type { MeasuredSpectrum } from '../../formats/measured-spectrum.js';
import { boltzmannLines, type Isomer, type LineShape } from './curves.js';
import { byMatch, describeRanges, matcher, measuredRanges, type MatchedIsomer, type MeasuredRange } from './match.js';

/** Below this coefficient not even the best isomer explains the measurement, and their order says little. */
const POOR_MATCH = 0.5;

export interface Comparison {
  readonly ranges: readonly MeasuredRange[];
  readonly matched: readonly MatchedIsomer[];
  readonly averageMatch: number | null;
  /** These sentences say how the file was read and compared, and whether to believe the order. */
  readonly notes: readonly string[];
}

export function compareWith(measured: MeasuredSpectrum, isomers: readonly Isomer[], shape: LineShape): Comparison {
  const ranges = measuredRanges(measured, shape.widthPerCm);
  const matchOf = matcher(ranges, shape);
  const matched = byMatch(isomers, matchOf);
  const readAs = measured.isBandList ? 'a list of bands' : measured.fromTransmittance ? 'transmittance' : 'absorbance';
  const best = matched[0].match;
  const notes = [
    `${measured.fileName} was read as ${readAs}. The match is Pearson's r over ${describeRanges(ranges)} cm⁻¹.`,
    best === null && 'No isomer has a band in that range.',
    best !== null && best < POOR_MATCH && 'No isomer matches well: try another ir_scale, or a greater ir_width.',
  ].filter((note) => typeof note === 'string');
  return { ranges, matched, averageMatch: matchOf(boltzmannLines(isomers)), notes };
}
