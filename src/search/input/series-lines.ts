// The two lines that make an input a series: a composition with ranges, and a list of multiplicities.
import { quote } from '../../formats/numbers.js';
import { faultAt, withoutComment, wordsOf, type Line } from '../../formats/text.js';
import type { Statements } from './statements.js';

export interface Range {
  /** Which word of the composition it is. */
  readonly word: number;
  readonly amounts: readonly number[];
}

export interface SeriesLines {
  readonly compositionWords: readonly string[];
  readonly ranges: readonly Range[];
  /** Undefined where the line holds one value, or there is none. */
  readonly multiplicities: readonly number[] | undefined;
}

export const MOST_SEARCHES = 500;
const MOST_MULTIPLICITY = 1000;

/** A range begins a word, since the `3- 1` of `I3- 1` is none. Word processors turn its hyphen into a dash. */
const RANGE = /(?<=^|[\s,;])(\d+) ?(?:[-‐‑–—−]|\.\.) ?(\d+)(?=$|[\s,;])/g;

function wordsWithRanges(text: string): string[] {
  return wordsOf(wordsOf(text.replaceAll('@', ' @ ')).join(' ').replace(RANGE, '$1-$2'));
}

function amountsOf(word: string, file: string, line: number | undefined): number[] | undefined {
  const [, first, last] = /^(\d+)-(\d+)$/.exec(word)?.map(Number) ?? [];
  if (first === undefined) return undefined;
  if (first > last) throw faultAt(file, line, `the range ${word} runs backwards; write ${last}-${first}`);
  if (last - first >= MOST_SEARCHES)
    throw faultAt(file, line, `the range ${word} is too wide; a series has at most ${MOST_SEARCHES} searches`);
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function multiplicitiesOf(file: string, { text, number: line }: Line): number[] | undefined {
  const words = wordsWithRanges(withoutComment(text).replace(/[,;]/g, ' ')).slice(1);
  if (words.length < 2 && !/^\d+-\d+$/.test(words[0] ?? '')) return undefined;
  const values = words.flatMap((word) => {
    const amounts = amountsOf(word, file, line) ?? (/^\d+$/.test(word) ? [Number(word)] : [0]);
    if (amounts.every((amount) => amount >= 1 && amount <= MOST_MULTIPLICITY)) return amounts;
    const expected = `whole numbers from 1 to ${MOST_MULTIPLICITY}, such as \`1\` or \`1 3 5\``;
    throw faultAt(file, line, `multiplicity takes ${expected}; found ${quote(word)}`);
  });
  return [...new Set(values)].sort((a, b) => a - b);
}

/** Undefined where the input is that of a single search. */
export function seriesLinesOf(
  file: string,
  source: readonly Line[],
  { settings, lines }: Statements,
): SeriesLines | undefined {
  const compositionWords = wordsWithRanges(settings.composition);
  const ranges = compositionWords.flatMap((text, word) => {
    const amounts = word > 0 && amountsOf(text, file, lines.composition);
    return amounts ? { word, amounts } : [];
  });
  const line = source.find(({ number }) => number === lines.multiplicity);
  const multiplicities = line && multiplicitiesOf(file, line);
  return ranges.length > 0 || multiplicities ? { compositionWords, ranges, multiplicities } : undefined;
}
