// Turns the input of a series into the inputs of its searches.
import { formulaOf, type Prototype } from '../../chemistry/prototype.js';
import { resolveComposition } from '../../formats/composition.js';
import { faultAt, readLines, wordsOf } from '../../formats/text.js';
import { searchIsFlexible } from '../../genetics/adaptive.js';
import { describeChargeMismatch, describeSpinFault, electronCount } from '../input/consistency.js';
import { inputOf, inputPath, readDefinitions, readStatements, throwAll, type Input } from '../input/input.js';
import type { Settings } from '../input/keywords.js';
import { MOST_SEARCHES, seriesLinesOf, type SeriesLines } from '../input/series-lines.js';
import type { Statements } from '../input/statements.js';
import { checkFragmentKeywords, freeFragmentsOf, type FreeFragment } from './free-fragments.js';
import { countsOf, type PlannedCluster, type PlannedSearch, type SeriesPlan } from './plan.js';

export interface SeriesInput {
  /** That of the largest cluster, under the series' own name. */
  readonly largest: Input;
  readonly plan: SeriesPlan;
  /** By the names of the searches. */
  readonly inputs: ReadonlyMap<string, Input>;
  readonly warnings: readonly string[];
}

/** A free molecule has few conformers, so its search ends after so many matings without a new one. */
const CONFORMER_PATIENCE = 10;

function readSeriesStatements(file: string): { statements: Statements; series: SeriesLines } | undefined {
  const source = [...readLines(file)];
  const asWritten = readStatements(file, source);
  const series = seriesLinesOf(file, source, asWritten);
  if (!series) return undefined;
  const { multiplicities } = series;
  const withOneMultiplicity = source.map((line) =>
    multiplicities && line.number === asWritten.lines.multiplicity
      ? { ...line, text: `multiplicity ${multiplicities[0]}` }
      : line,
  );
  return { statements: { ...readStatements(file, withOneMultiplicity), echo: asWritten.echo }, series };
}

/** The keywords alone, for commands that only have to find a series. Undefined for a single search. */
export function readSeriesSettings(file: string): Settings | undefined {
  const { statements } = readSeriesStatements(file) ?? {};
  if (statements) throwAll(file, statements.problems);
  return statements?.settings;
}

/** Every combination of the ranges, the smallest first. */
function sizesOf({ compositionWords, ranges }: SeriesLines): { label: string; composition: string }[] {
  const combinations = ranges.reduce<number[][]>(
    (sizes, { amounts }) => sizes.flatMap((size) => amounts.map((amount) => [...size, amount])),
    [[]],
  );
  return combinations.map((amounts) => {
    const words = [...compositionWords];
    ranges.forEach(({ word }, index) => (words[word] = String(amounts[index])));
    return { label: amounts.join('-'), composition: words.join(' ') };
  });
}

function isAlone(prototype: Prototype): boolean {
  return prototype.length === 1 && prototype[0].count === 1;
}

function planned({ settings: { name, composition, charge, multiplicity }, prototype }: Input): PlannedSearch {
  const formula = isAlone(prototype) ? prototype[0].fragment.name : formulaOf(prototype);
  return { name, composition, charge, multiplicity, formula, counts: countsOf(prototype) };
}

/** A name depends on its own search alone, so that it stays when the series is widened. */
function clusterName(series: string, sizeLabel: string, multiplicity: number): string {
  if (sizeLabel === '') return `${series}_m${multiplicity}`;
  return `${series}_n${sizeLabel}${multiplicity > 2 ? `m${multiplicity}` : ''}`;
}

function fragmentName(series: string, { fragment, charge, multiplicity }: FreeFragment): string {
  const sign =
    charge === (fragment.charge ?? 0) ? '' : `${charge > 0 ? '+' : '-'}${Math.abs(charge) > 1 ? Math.abs(charge) : ''}`;
  const safe = fragment.name.replace(/[^\p{L}\p{N}+-]/gu, (character) => `_${character.codePointAt(0)?.toString(16)}`);
  return `${series}_free_${safe}${sign}${multiplicity > 2 ? `_m${multiplicity}` : ''}`;
}

/** One atom or one rigid molecule has a single structure. */
function fittedToSize(input: Input): Input {
  const { prototype, settings } = input;
  if (!isAlone(prototype)) return input;
  const fewer = searchIsFlexible(input)
    ? { unchanged: settings.unchanged > 0 ? Math.min(settings.unchanged, CONFORMER_PATIENCE) : CONFORMER_PATIENCE }
    : { '3D': 1, matings: 0 };
  return { ...input, settings: { ...settings, '1D': 0, '2D': 0, ...fewer } };
}

function checkKeywords(file: string, { settings, lines }: Statements, { ranges, multiplicities }: SeriesLines): void {
  const count = ranges.reduce((product, { amounts }) => product * amounts.length, multiplicities?.length ?? 1);
  if (count > MOST_SEARCHES)
    throw faultAt(file, lines.composition, `this series has ${count} searches, beyond the limit of ${MOST_SEARCHES}`);
  if (settings.filter !== null)
    throw faultAt(
      file,
      lines.filter,
      'filter works on one search; give it an input with no range and one multiplicity',
    );
  if (settings.target_energy !== null && ranges.length > 0)
    throw faultAt(file, lines.target_energy, 'one target_energy cannot suit several sizes; leave it out');
}

/** Reads the input of a series, and throws its faults. Undefined where it is that of a single search. */
export function readSeries(path: string, cwd: string = process.cwd()): SeriesInput | undefined {
  const file = inputPath(path, cwd);
  const { statements, series } = readSeriesStatements(file) ?? {};
  if (!statements || !series) return undefined;
  checkKeywords(file, statements, series);
  const { settings } = statements;
  const definitions = readDefinitions(file, statements, cwd);
  const { catalogue } = definitions;
  const inputWith = (changes: Partial<Settings>): Input =>
    inputOf(file, { ...statements, settings: { ...settings, ...changes } }, () => definitions, cwd);
  /** `rigid` may name a fragment that this search lacks. */
  const searchWith = (changes: Partial<Settings>, prototype: Prototype): Input => {
    const names = prototype.map(({ fragment }) => fragment.name.toLowerCase());
    const rigid = wordsOf(settings.rigid ?? '').filter((word) => names.includes(word.toLowerCase()));
    return fittedToSize(inputWith({ ...changes, rigid: rigid.join(' ') || null }));
  };

  const sizes = sizesOf(series);
  const multiplicities = series.multiplicities ?? [settings.multiplicity];
  const skipped: string[] = [];
  const clusters = sizes.flatMap(({ label, composition }) => {
    const { prototype, charges, faults } = resolveComposition(composition, catalogue);
    const isLargest = label === sizes.at(-1)?.label;
    if (prototype.length === 0 && !isLargest) return [];
    // The whole input is read here only to have all its faults thrown at once.
    if (faults.length > 0 || definitions.problems.length > 0) inputWith({ composition });
    const mismatch = describeChargeMismatch(charges, settings.charge);
    if (mismatch && !mismatch.isPossible) {
      skipped.push(`Skipped ${formulaOf(prototype)}: ${mismatch.message}.`);
      return [];
    }
    return multiplicities.flatMap((multiplicity) => {
      if (describeSpinFault(prototype, settings.charge, multiplicity) === undefined)
        return searchWith(
          { name: clusterName(settings.name, label, multiplicity), composition, multiplicity },
          prototype,
        );
      const electrons = electronCount(prototype, settings.charge);
      const hint = series.multiplicities ? '' : ' `multiplicity 1 2` takes every size.';
      skipped.push(
        `Skipped ${formulaOf(prototype)} with multiplicity ${multiplicity}, which does not fit its ${electrons} electrons.${hint}`,
      );
      return [];
    });
  });
  // Where no size fits, the largest throws the reason.
  const { composition, multiplicity } = clusters.at(-1)?.settings ?? { ...settings, ...sizes.at(-1) };
  const largest = inputWith({ composition, multiplicity });
  checkFragmentKeywords(largest, catalogue);

  const inputs = new Map(clusters.map((input) => [input.settings.name, input]));
  const fragments = new Map<string, PlannedSearch>();
  const searchOf = (free: FreeFragment): string => {
    const { fragment, word, charge, multiplicity } = free;
    const name =
      clusters.find(
        ({ prototype: [first, ...others], settings }) =>
          others.length === 0 &&
          first.count === 1 &&
          first.fragment.name === fragment.name &&
          settings.charge === charge &&
          settings.multiplicity === multiplicity,
      )?.settings.name ?? fragmentName(settings.name, free);
    const input =
      inputs.get(name) ??
      searchWith({ name, composition: `${word} 1`, charge, multiplicity }, [{ fragment, count: 1, layer: 0 }]);
    inputs.set(name, input);
    fragments.set(name, planned(input));
    return name;
  };
  const plannedClusters = clusters.map((input): PlannedCluster => {
    const free = series.ranges.length > 0 ? freeFragmentsOf(input, catalogue) : [];
    return { ...planned(input), fragments: free.map((each) => ({ search: searchOf(each), count: each.count })) };
  });
  const units = series.ranges.flatMap(({ word }) =>
    resolveComposition(`${series.compositionWords[word - 1]} 1`, catalogue).prototype.map(
      ({ fragment }) => fragment.name,
    ),
  );
  if (new Set(units).size < units.length)
    throw faultAt(file, statements.lines.composition, 'one fragment has two ranges; give one of them a fixed amount');
  return {
    largest,
    inputs,
    plan: { units, clusters: plannedClusters, fragments: [...fragments.values()], skipped },
    warnings: [...new Set(clusters.flatMap(({ warnings }) => warnings))],
  };
}
