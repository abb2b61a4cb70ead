import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Prototype } from '../chemistry/prototype.js';
import { readLibrary } from '../formats/xyz.js';
import type { Calculation } from '../programs/job.js';
import type { Input } from '../search/input/input.js';
import { changedKeywords, type KeywordName } from '../search/input/keywords.js';
import { levelDifferences } from '../search/level-of-theory.js';
import { REFINE_KEYWORDS } from '../search/named-stages.js';
import { FIRST_STAGE, type Setup } from '../search/setup.js';
import type { SearchState } from '../search/state.js';
import { InputError, UserError, type Problem } from '../system/errors.js';
import { newBackupName } from './backup.js';
import type { Layout } from './layout.js';

/** These change how much is calculated, and where, but no result. The levels of the stages are compared apart. */
const SAFE_TO_CHANGE = new Set<KeywordName>([
  ...(['1D', '2D', '3D', 'matings', 'unchanged', 'target_energy', ...REFINE_KEYWORDS] as const),
  ...(['parallel', 'processors', 'memory', 'wall_time', 'job_time_limit'] as const),
  ...([
    'keep_fail',
    'keep_histories',
    'temperature',
    'series_seeds',
    'charge_carrier',
    'fragment_multiplicity',
    'ir_scale',
    'ir_width',
    'ir_measured',
  ] as const),
]);

const ANEW = 'Undo that, or run with --anew to give up the unfinished search and start a new one from its libraries.';

/** What the user wrote of a composition. A later release may know more about the same fragments, such as their charges. */
function asWritten(prototype: Prototype): string {
  return JSON.stringify(prototype, (key, value: unknown) =>
    key === 'charge' || key === 'massAmu' ? undefined : value,
  );
}

/**
 * The set-up with which an unfinished search goes on, and what has changed in words. It refuses what would mix two
 * searches in one record.
 */
export function resumedSetup(state: SearchState, input: Input, now: Setup): { setup: Setup; changes: string[] } {
  const before = state.setup;
  const { seed } = state.header;
  const was = { ...before.settings, seed };
  const changed = changedKeywords(was, { ...now.settings, seed: now.settings.seed ?? seed });
  const describe = (keyword: KeywordName): string =>
    `${keyword} changed from ${was[keyword] ?? 'its default'} to ${now.settings[keyword] ?? 'its default'}`;
  const problems: Problem[] = [];
  const refuse = (what: string, line?: number): void =>
    void problems.push({ file: input.file, line, message: `${what} while the search is unfinished. ${ANEW}` });

  for (const keyword of changed) if (!SAFE_TO_CHANGE.has(keyword)) refuse(describe(keyword), input.lines[keyword]);
  if (asWritten(before.prototype) !== asWritten(now.prototype)) refuse('the composition or a fragment changed');
  const used = before.stages.filter(({ name }) => name === FIRST_STAGE.name || state.stage(name).nextNumber > 1);
  const compare = (level: string, a?: Calculation | null, b?: Calculation | null): void => {
    const differences = a && b ? levelDifferences(a, b) : [];
    if (differences.length > 0) refuse(`the ${level} level changed from ${differences.join(', ')}`, input.lines.method);
  };
  if (problems.length === 0) {
    compare('screening', before.screening, now.screening);
    for (const { name, calculation } of used)
      compare(name, calculation, now.stages.find((stage) => stage.name === name)?.calculation);
  }
  if (problems.length > 0) throw new InputError(problems);
  // A stage that the input no longer asks for starts nothing more, and keeps the results that it has.
  const dropped = used.filter(({ name }) => !now.stages.some((stage) => stage.name === name));
  const stages = [...now.stages, ...dropped.map((stage) => ({ ...stage, keep: 0 }))];
  return { setup: { ...now, stages }, changes: changed.map(describe) };
}

/** The libraries of an unfinished search are written anew from its record. Structures typed into one are saved first. */
export function saveEditedPopulation(layout: Layout, state: SearchState, warn: (message: string) => void): void {
  const path = layout.library(FIRST_STAGE.name, 'population');
  if (!existsSync(path) || state.settings.max_freq === 0) return;
  const { population, viable } = state.stage();
  const known = new Set([...population, ...viable].map(({ name }) => name));
  try {
    if (readLibrary(path).every(({ name, energyHartree }) => energyHartree !== null && known.has(name))) return;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  const folder = layout.output(newBackupName(layout));
  mkdirSync(folder);
  copyFileSync(path, join(folder, basename(path)));
  warn(
    `${basename(path)} was edited under an unfinished search. Your version is in ${folder}; "add --xyz" takes new structures.`,
  );
}
