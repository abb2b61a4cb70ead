import type { Problem } from '../../system/errors.js';
import {
  ADAPTIVE_RMSD_RESOLUTION_ANGSTROM,
  DEFAULT_SETTINGS,
  KEYWORD_ALIASES,
  KEYWORDS,
  readValue,
  type Keyword,
  type KeywordName,
  type Settings,
} from './keywords.js';
import { isStageWord, readStageBlock, type StageBlock } from './stage-blocks.js';
import { LIMITS } from '../../formats/limits.js';
import { quote } from '../../formats/numbers.js';
import { nearestWord } from '../../formats/spelling.js';
import { withoutComment, wordsOf, type Line } from '../../formats/text.js';

/** The keywords that define elements and fragments. They may repeat, and act in their order. */
export const DEFINING_KEYWORDS = {
  elementlib: 'Reads element definitions from a file.',
  elements: 'Element definitions follow, one a line, up to an empty line.',
  fragmentlib: 'Reads fragments from an xyz, MOL, SDF or PDB file.',
  fragments: 'Fragments in xyz format follow, up to an empty line.',
  smiles: 'Defines a fragment, with its charge and stereochemistry: `smiles acetate CC(=O)[O-]`.',
} as const;

export type Definition =
  | { readonly keyword: 'elementlib' | 'fragmentlib' | 'smiles'; readonly line: number; readonly rest: string }
  | { readonly keyword: 'elements' | 'fragments'; readonly line: number; readonly block: readonly Line[] };

/** What an input file says, before any other file is opened. */
export interface Statements {
  readonly settings: Settings;
  readonly lines: Partial<Record<keyof Settings, number>>;
  /** Keywords whose line is faulty. Their defaults must not draw further complaints. */
  readonly faulty: ReadonlySet<string>;
  readonly definitions: readonly Definition[];
  readonly stages: readonly StageBlock[];
  readonly echo: string;
  readonly problems: readonly Problem[];
}

type AnyKeyword = KeywordName | keyof typeof DEFINING_KEYWORDS;

const NAMES = [...Object.keys(KEYWORDS), ...Object.keys(DEFINING_KEYWORDS)] as AnyKeyword[];
const BY_SPELLING = new Map<string, AnyKeyword>([
  ...NAMES.map((name) => [name.toLowerCase(), name] as const),
  ...Object.entries(KEYWORD_ALIASES),
]);

function splitKeyword(text: string): { word: string; keyword: AnyKeyword | undefined; rest: string } {
  const [word = ''] = wordsOf(text);
  return { word, keyword: BY_SPELLING.get(word.toLowerCase()), rest: text.trimStart().slice(word.length) };
}

/** The lines from `start` up to an empty one, or up to the next keyword where that was forgotten. */
function takeBlock(lines: readonly Line[], start: number): Line[] {
  let end = start;
  for (; end < lines.length; end++) {
    const { text } = lines[end];
    // After an atom count comes a fragment's comment line, which may hold anything.
    const isComment = /^\s*\d+$/.test(lines[end - 1].text);
    if (!isComment && (text === '' || splitKeyword(text).keyword || /^\s*stage\b/i.test(text))) break;
  }
  return lines.slice(start, end);
}

function describeUnknown(word: string, nearest: string | undefined): string {
  const unknown = `unknown keyword ${quote(word)}`;
  if (/^\d+$/.test(word)) return `${unknown}; a fragment goes right under \`fragments\`, with no empty line before it`;
  if (nearest === undefined)
    return `${unknown}; a comment starts with #, and \`cluster-search keywords\` lists them all`;
  return `${unknown}; did you mean ${nearest}?${/[=:]/.test(word) ? ' Only a blank goes before the value.' : ''}`;
}

function withDerivedDefaults(given: Settings, lines: Statements['lines']): Settings {
  const rmsd = given.rmsd_resolution ?? (given.strategy === 'adaptive' ? ADAPTIVE_RMSD_RESOLUTION_ANGSTROM : -1);
  const template = (method: string | null): string | null =>
    withoutComment(method ?? '').toLowerCase() === 'template' ? 'template' : method;
  const overlays = rmsd < 0 && lines.repulsion_resolution === undefined && lines.rmsd_resolution === undefined;
  return {
    ...given,
    ...(overlays && { overlay_duplicates: true }),
    rmsd_resolution: rmsd < 0 ? null : rmsd,
    method: template(given.method),
    refine_method: template(given.refine_method),
  };
}

/** Where a keyword stands twice, the later line counts. */
export function parseStatements(file: string, source: readonly Line[]): Statements {
  const values: Record<string, unknown> = {};
  const lines: Statements['lines'] = {};
  const faulty = new Set<string>();
  const definitions: Definition[] = [];
  const stages: StageBlock[] = [];
  const problems: Problem[] = [];
  let echo = '';
  for (let index = 0; index < source.length; index++) {
    const { text, number: line } = source[index];
    const { word, keyword, rest } = splitKeyword(text);
    if (keyword !== 'fragments') echo += `${text}\n`;
    if (word === '' || word.startsWith('#')) continue;
    if (isStageWord(word)) {
      const read = readStageBlock(file, source.slice(index), stages, (other) => BY_SPELLING.has(other));
      if (read.block) stages.push(read.block);
      problems.push(...read.problems);
      index += read.taken.length;
      echo += read.taken.map((inside) => `${inside.text}\n`).join('');
    } else if (keyword === undefined) {
      // The wrong file altogether has a fault on every line, and only the first are shown.
      const nearest =
        problems.length < LIMITS.problems ? nearestWord(word.split(/[=:]/)[0], [...NAMES, 'stage']) : undefined;
      if (nearest) faulty.add(nearest);
      problems.push({ file, line, message: describeUnknown(word, nearest) });
    } else if (keyword === 'elementlib' || keyword === 'fragmentlib' || keyword === 'smiles') {
      definitions.push({ keyword, line, rest: rest.trim() });
    } else if (keyword === 'elements' || keyword === 'fragments') {
      if (withoutComment(rest) !== '') {
        problems.push({ file, line, message: `${keyword} stands alone, with its definitions on the lines below` });
      }
      const block = takeBlock(source, index + 1);
      index += block.length;
      definitions.push({ keyword, line, block });
      if (keyword === 'elements') echo += block.map((element) => `${element.text}\n`).join('');
    } else {
      const read = readValue(keyword, KEYWORDS[keyword] as Keyword<unknown>, rest);
      lines[keyword] = line;
      if ('value' in read) {
        values[keyword] = read.value;
      } else {
        faulty.add(keyword);
        problems.push({ file, line, message: read.fault });
      }
    }
  }
  return {
    settings: withDerivedDefaults({ ...DEFAULT_SETTINGS, ...values }, lines),
    lines,
    faulty,
    definitions,
    stages,
    echo,
    problems,
  };
}
