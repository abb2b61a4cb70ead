import { readMeasuredSpectrum, type MeasuredSpectrum } from '../../formats/measured-spectrum.js';
import type { StationaryPoint } from '../../genetics/candidate.js';
import type { Settings } from '../../search/input/keywords.js';
import type { LevelResults, SearchResults } from '../../search/results.js';
import { InputError } from '../../system/errors.js';
import { describeLevel, geometryLevelOf, isStage, levelInWords, levelsOf } from '../levels.js';
import type { Ranking } from '../ranking.js';
import { percentage, plural } from '../wording.js';
import { populationOf, type IrLines, type Isomer, type LineShape } from './curves.js';

/** The IR spectra of one level's population. */
export interface LevelSpectra {
  /** The level that calculated the frequencies and intensities. */
  readonly source: LevelResults;
  /** The members that have intensities, in the order of the population. There is at least one. */
  readonly isomers: readonly Isomer[];
  /** These sentences say where the lines and the weights come from, and what is missing. */
  readonly notes: readonly string[];
}

/** The file of `ir_measured`, or why it cannot be used. Both are null where the keyword is unset. */
export interface Measurement {
  readonly spectrum: MeasuredSpectrum | null;
  readonly fault: string | null;
}

export const NO_INTENSITIES =
  'No structure has IR intensities: its method gives none, or it comes from a library or from an earlier release.';

export function lineShapeOf({ ir_scale, ir_width }: Settings): LineShape {
  return { scale: ir_scale, widthPerCm: ir_width };
}

/** The file was sound when the search began. If it has gone since, the rest of the report is still due. */
export function measurementOf({ ir_measured }: Settings): Measurement {
  try {
    return { spectrum: ir_measured === null ? null : readMeasuredSpectrum(ir_measured), fault: null };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const remedy = 'Correct the file or ir_measured, and run `cluster-search report`.';
    return { spectrum: null, fault: `The measured spectrum was left out (${error.message}). ${remedy}` };
  }
}

function linesOf(point: StationaryPoint | undefined): IrLines | undefined {
  const { frequenciesPerCm: frequencies, irIntensitiesKmPerMol: intensities } = point ?? {};
  if (!frequencies || intensities?.length !== frequencies.length) return undefined;
  // An imaginary mode that a negative `nfreq_cutoff` lets through absorbs at no wavenumber.
  const isReal = (_: number, index: number): boolean => frequencies[index] > 0;
  return { frequenciesPerCm: frequencies.filter(isReal), intensitiesKmPerMol: intensities.filter(isReal) };
}

/** The structure of the level before that each member of a level stands for. One that merely merged with it comes second. */
function parentsIn(level: LevelResults): Map<string, string> {
  const handovers = isStage(level) ? level.handovers.toReversed() : [];
  const ordered = ['merged', 'waiting', 'minimum'].flatMap((kind) =>
    handovers.filter(({ outcome }) => outcome === kind),
  );
  return new Map(ordered.flatMap(({ parent, members }) => members.map((member) => [member, parent] as const)));
}

/**
 * The lines are those of the last level up to this one that has any. All isomers take theirs from that one level,
 * since spectra of different methods do not compare.
 */
export function spectraOf(results: SearchResults, ranking: Ranking): LevelSpectra | null {
  const levels = levelsOf(results);
  let names: (string | undefined)[] = ranking.members.map(({ point }) => point.name);
  for (const level of levels.slice(0, levels.indexOf(ranking.level) + 1).reverse()) {
    const points = new Map(level.population.map((point) => [point.name, point]));
    const isomers = ranking.members.flatMap(({ point: { name }, fraction }, i) => {
      const lines = linesOf(points.get(names[i] ?? ''));
      return lines ? { name, fraction, lines } : [];
    });
    if (isomers.length > 0) {
      const source = geometryLevelOf(results, level);
      return { source, isomers, notes: notesOn(results, ranking, source, isomers) };
    }
    const parents = parentsIn(level);
    names = names.map((name) => parents.get(name ?? ''));
  }
  return null;
}

function notesOn(results: SearchResults, ranking: Ranking, source: LevelResults, isomers: readonly Isomer[]): string[] {
  const { level, members, weightedBy, temperatureKelvin } = ranking;
  const of = (each: LevelResults): string =>
    (results.stages.length > 0 ? `${levelInWords(each)}, ` : '') + describeLevel(each);
  const weights = `the ${weightedBy === 'G' ? 'free' : 'electronic'} energies${source === level ? '' : ` of ${of(level)},`}`;
  const lacking = members.length - isomers.length;
  return [
    `Harmonic frequencies and intensities are those of ${of(source)}${source === level ? '' : ', the last level that has intensities'}.`,
    `The average is weighted by ${weights} at ${temperatureKelvin} K.`,
    source !== geometryLevelOf(results, level) &&
      'Each isomer has the spectrum of the structure that it was optimised from, which may differ from it.',
    lacking > 0 &&
      `The average leaves out ${plural(lacking, 'isomer')} without intensities, and covers ${percentage(populationOf(isomers))} of the population.`,
  ].filter((note) => typeof note === 'string');
}
