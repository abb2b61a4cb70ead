import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import type { Prototype } from '../../chemistry/prototype.js';
import { InputError, type Problem } from '../../system/errors.js';
import { builtInCatalogue } from '../../formats/catalogue.js';
import { defineElements, type Catalogue } from '../../formats/definitions.js';
import { defineFragmentLibrary, defineFragments, defineSmiles } from '../../formats/fragments.js';
import { resolveComposition } from '../../formats/composition.js';
import {
  checkChargeAndSpin,
  findConflicts,
  findStageFaults,
  findUnknownRigidFragments,
  type Conflict,
} from './consistency.js';
import type { Settings } from './keywords.js';
import { LIMITS } from '../../formats/limits.js';
import { readMeasuredSpectrum } from '../../formats/measured-spectrum.js';
import { quote } from '../../formats/numbers.js';
import type { StageBlock } from './stage-blocks.js';
import { seriesLinesOf } from './series-lines.js';
import { parseStatements, type Definition, type Statements } from './statements.js';
import { faultAt, readLines, withoutComment, wordsOf, type Line } from '../../formats/text.js';

export interface Input {
  /** The path as it was given, or made absolute where it was relative to another folder than this process's. */
  readonly file: string;
  readonly settings: Settings;
  /** The prototype is empty for a filter run. */
  readonly prototype: Prototype;
  readonly stages: readonly StageBlock[];
  /** The file without its fragment definitions. */
  readonly echo: string;
  /** The lines that named a library, such as `fragmentlib ../fragments.xyz`. */
  readonly librariesRead: readonly string[];
  /** What is allowed but may not be what was meant, each as `file:line: message`. */
  readonly warnings: readonly string[];
  /** Where each keyword that the file sets stands. */
  readonly lines: Partial<Record<keyof Settings, number>>;
}

function unquoted(text: string): string {
  return /^["'“‘](.*)["'”’]$/.exec(text)?.[1] ?? text;
}

function findLibrary(rest: string, file: string, line: number, cwd: string): string {
  // The whole line comes second, for a path with ` #` in it.
  const spellings = [withoutComment(rest), rest].map(unquoted).flatMap((path) => [path, path.replaceAll('\\', '/')]);
  const folders = [...new Set([resolve(cwd), dirname(resolve(file))])];
  const found = spellings
    .map((path) => path.replace(/^~(?=\/)/, homedir))
    .flatMap((path) => folders.map((folder) => resolve(folder, path)))
    .find((path) => existsSync(path));
  if (found) return found;
  throw faultAt(file, line, `there is no file ${quote(spellings[0])}, seen from ${folders.join(' or from ')}`);
}

function applySmiles(catalogue: Catalogue, rest: string, file: string, line: number): void {
  const text = withoutComment(rest);
  const [name, smiles, ...more] = wordsOf(text);
  if (smiles === undefined || more.length > 0 || name.includes('@')) {
    const found = text === '' ? 'nothing' : quote(text);
    throw faultAt(
      file,
      line,
      `smiles takes a name and then a SMILES, each without blanks, such as \`smiles glycine NCC(=O)O\`; found ${found}`,
    );
  }
  const fault = defineSmiles(catalogue, name, unquoted(smiles), { file, line });
  if (fault !== undefined) throw faultAt(file, line, fault);
}

function applyDefinition(catalogue: Catalogue, definition: Definition, file: string, cwd: string): readonly Problem[] {
  try {
    if ('block' in definition) {
      if (definition.keyword === 'elements') return defineElements(catalogue, file, definition.block);
      defineFragments(catalogue, file, definition.block);
    } else if (definition.keyword === 'smiles') {
      applySmiles(catalogue, definition.rest, file, definition.line);
    } else {
      const path = findLibrary(definition.rest, file, definition.line, cwd);
      if (definition.keyword === 'elementlib') return defineElements(catalogue, path, readLines(path));
      defineFragmentLibrary(catalogue, path);
    }
    return [];
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
}

function locate(file: string, { lines, faulty }: Statements, conflicts: readonly Conflict[]): Problem[] {
  return conflicts
    .filter(({ keywords }) => !keywords.some((keyword) => faulty.has(keyword)))
    .map(({ keywords, message }) => ({ file, line: keywords.map((keyword) => lines[keyword]).find(Boolean), message }));
}

interface System {
  readonly prototype: Prototype;
  readonly librariesRead: readonly string[];
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
}

const NO_SYSTEM: System = { prototype: [], librariesRead: [], problems: [], warnings: [] };

/** The elements and fragments that a file defines. The searches of a series share them. */
export interface Definitions {
  readonly catalogue: Catalogue;
  readonly librariesRead: readonly string[];
  readonly problems: readonly Problem[];
}

export function readDefinitions(file: string, statements: Statements, cwd: string): Definitions {
  const catalogue = builtInCatalogue();
  // An empty path is the default, and reads nothing.
  const definitions = statements.definitions.filter(
    (each) => 'block' in each || each.keyword === 'smiles' || unquoted(withoutComment(each.rest)),
  );
  const librariesRead = definitions.flatMap((each) =>
    'rest' in each && each.keyword !== 'smiles' ? [`${each.keyword} ${withoutComment(each.rest)}`] : [],
  );
  const problems = definitions.flatMap((definition) => applyDefinition(catalogue, definition, file, cwd));
  return { catalogue, librariesRead, problems };
}

function systemOf(file: string, statements: Statements, { catalogue, librariesRead, problems }: Definitions): System {
  // With a definition missing, complaints about the composition would only mislead.
  if (problems.length > 0) return { ...NO_SYSTEM, problems };
  const composition = resolveComposition(statements.settings.composition, catalogue);
  const onComposition = (message: string): Conflict => ({ keywords: ['composition'], message });
  const { conflicts, doubts } =
    composition.faults.length > 0
      ? { conflicts: composition.faults.map(onComposition), doubts: [] }
      : checkChargeAndSpin(statements, composition);
  return {
    prototype: composition.prototype,
    librariesRead,
    problems: locate(file, statements, conflicts),
    warnings: [
      ...catalogue.warnings,
      ...locate(file, statements, [...composition.warnings.map(onComposition), ...doubts]),
    ],
  };
}

/** Gives `ir_measured` as a full path, and the faults of that file, which would otherwise show only in the report. */
function withMeasuredSpectrum(file: string, { settings, lines }: Statements, cwd: string): [Settings, Problem[]] {
  if (settings.ir_measured === null) return [settings, []];
  try {
    const path = findLibrary(settings.ir_measured, file, lines.ir_measured ?? 1, cwd);
    readMeasuredSpectrum(path);
    return [{ ...settings, ir_measured: path }, []];
  } catch (error) {
    if (error instanceof InputError) return [settings, [...error.problems]];
    throw error;
  }
}

export function throwAll(file: string, problems: readonly Problem[]): void {
  if (problems.length === 0) return;
  const place = (problem: Problem): number => (problem.file === file && problem.line) || Number.MAX_SAFE_INTEGER;
  const listed = problems.toSorted((a, b) => place(a) - place(b)).slice(0, LIMITS.problems);
  const more = problems.length - listed.length;
  throw new InputError(more > 0 ? [...listed, { file, message: `and ${more} more faults` }] : listed);
}

export function readStatements(file: string, source: readonly Line[]): Statements {
  if (/^\s*\d+$/.test(source[0]?.text ?? '')) {
    const remedy = 'an input file holds keywords, and `cluster-search init` writes one';
    throw faultAt(file, 1, `this looks like an xyz file; ${remedy}`);
  }
  const statements = parseStatements(file, source);
  const { lines, definitions, problems } = statements;
  if (Object.keys(lines).length + definitions.length + problems.length > 0) return statements;
  throw faultAt(file, undefined, 'sets no keyword; `cluster-search init` writes an input to start from');
}

function readSearchStatements(file: string): Statements {
  const source = [...readLines(file)];
  const statements = readStatements(file, source);
  const series = seriesLinesOf(file, source, statements);
  if (!series) return statements;
  const line = series.ranges.length > 0 ? statements.lines.composition : statements.lines.multiplicity;
  throw faultAt(
    file,
    line,
    'this line makes a series, and one search is needed here; give one size and one multiplicity',
  );
}

/** A path as it is given, or made absolute where it is relative to another folder than this process's. */
export function inputPath(path: string, cwd: string): string {
  return resolve(cwd) === process.cwd() ? path : resolve(cwd, path);
}

/** Reads an input file and the libraries that it names, and throws every fault at once. */
export function readInput(path: string, cwd: string = process.cwd()): Input {
  const file = inputPath(path, cwd);
  const statements = readSearchStatements(file);
  return inputOf(file, statements, () => readDefinitions(file, statements, cwd), cwd);
}

export function inputOf(
  file: string,
  statements: Statements,
  definitions: () => Definitions,
  cwd: string = process.cwd(),
): Input {
  const { echo, lines, faulty } = statements;
  const [settings, spectrumProblems] = withMeasuredSpectrum(file, statements, cwd);
  const { prototype, librariesRead, problems, warnings } =
    settings.filter !== null || faulty.has('filter') ? NO_SYSTEM : systemOf(file, statements, definitions());
  const isWhole = prototype.length > 0 && problems.length === 0;
  const conflicts = [
    ...findConflicts(statements),
    ...(isWhole ? findUnknownRigidFragments(statements, prototype) : []),
  ];
  throwAll(file, [
    ...statements.problems,
    ...locate(file, statements, conflicts),
    ...findStageFaults(file, statements),
    ...problems,
    ...spectrumProblems,
  ]);
  return {
    file,
    settings,
    prototype,
    stages: statements.stages,
    echo,
    librariesRead,
    warnings: warnings.map((warning) => new InputError([warning]).message),
    lines,
  };
}

/** The keywords alone, for commands that only have to find a search. No other file is opened. */
export function readSettings(path: string): Settings {
  const { settings, problems } = readSearchStatements(path);
  throwAll(path, problems);
  return settings;
}

/** The keywords, with the measured spectrum found and checked. No library is opened. */
export function readReportSettings(path: string): Settings {
  const statements = readSearchStatements(path);
  const [settings, problems] = withMeasuredSpectrum(path, statements, process.cwd());
  throwAll(path, [...statements.problems, ...problems]);
  return settings;
}
