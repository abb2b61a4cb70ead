import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Prototype } from '../chemistry/prototype.js';
import { readLibrary } from '../formats/xyz.js';
import type { Calculation } from '../programs/job.js';
import type { Input } from '../search/input/input.js';
import { changedKeywords, type KeywordName } from '../search/input/keywords.js';
import { levelDifferences } from '../search/level-of-theory.js';
import { REFINE_KEYWORDS, stageBlocksOf } from '../search/named-stages.js';
import { FIRST_STAGE, isDropped, type Setup } from '../search/setup.js';
import { changedStages, outdatedStages, withDroppedStages } from '../search/stage-changes.js';
import type { SearchState } from '../search/state.js';
import { InputError, UserError, type Problem } from '../system/errors.js';
import { newBackupName } from './backup.js';
import type { Layout } from './layout.js';

/** These change where and how fast a search runs, what follows it, or what is shown of it. */
export const WITHOUT_EFFECT_ON_THE_SEARCH: readonly KeywordName[] = [
  ...REFINE_KEYWORDS,
  ...(['parallel', 'processors', 'memory', 'wall_time', 'job_time_limit'] as const),
  ...(['keep_fail', 'keep_histories', 'temperature', 'ir_scale', 'ir_width', 'ir_measured'] as const),
];

/** These change how much is calculated, but no result. The levels of the stages are compared apart. */
const SAFE_TO_CHANGE = new Set<KeywordName>([
  ...(['1D', '2D', '3D', 'matings', 'unchanged', 'target_energy'] as const),
  ...WITHOUT_EFFECT_ON_THE_SEARCH,
]);

const ANEW = 'Undo that, or run with --anew to give up the unfinished search and start a new one from its libraries.';
const RENAME = 'Undo that, or give the new level a stage of another name, and take out the old one, whose files stay.';

/** What the user wrote of a composition. A later release may know more about the same fragments, such as their charges. */
function asWritten(prototype: Prototype): string {
  return JSON.stringify(prototype, (key, value: unknown) =>
    key === 'charge' || key === 'massAmu' ? undefined : value,
  );
}

export function hasSameComposition(a: Setup, b: Setup): boolean {
  return asWritten(a.prototype) === asWritten(b.prototype);
}

/** An input without a seed stands for the one that was drawn. */
export function keywordsChangedSince({ settings, header: { seed } }: SearchState, now: Setup): KeywordName[] {
  return changedKeywords({ ...settings, seed }, { ...now.settings, seed: now.settings.seed ?? seed });
}

/**
 * The set-up with which an unfinished search goes on, and what has changed in words. It refuses what would mix two
 * searches in one record.
 */
export function resumedSetup(state: SearchState, input: Input, now: Setup): { setup: Setup; changes: string[] } {
  const before = state.setup;
  const was = { ...before.settings, seed: state.header.seed };
  const changed = keywordsChangedSince(state, now);
  const describe = (keyword: KeywordName): string =>
    `${keyword} changed from ${was[keyword] ?? 'its default'} to ${now.settings[keyword] ?? 'its default'}`;
  const problems: Problem[] = [];
  const refuse = (what: string, line?: number, remedy = ANEW): void =>
    void problems.push({ file: input.file, line, message: `${what} while the search is unfinished. ${remedy}` });

  for (const keyword of changed) if (!SAFE_TO_CHANGE.has(keyword)) refuse(describe(keyword), input.lines[keyword]);
  if (!hasSameComposition(before, now)) refuse('the composition or a fragment changed');
  const compare = (level: string, a?: Calculation | null, b?: Calculation | null): void => {
    const differences = a && b ? levelDifferences(a, b) : [];
    if (differences.length > 0) refuse(`the ${level} level changed from ${differences.join(', ')}`, input.lines.method);
  };
  const blocks = stageBlocksOf(input);
  if (problems.length === 0) {
    compare('screening', before.screening, now.screening);
    compare(FIRST_STAGE.name, before.stages[0].calculation, now.stages[0].calculation);
    for (const { name, differences } of outdatedStages(state, now)) {
      const block = blocks.find((each) => each.name === name);
      if (block)
        refuse(`the ${name} level changed from ${differences.join(', ')}`, block.lines.method ?? block.line, RENAME);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  const setup = withDroppedStages(state, now);
  const isAsked = ({ stages }: Setup, name: string): boolean =>
    stages.some((stage) => stage.name === name && !isDropped(stage));
  const ofStages = [
    ...changedStages(state, now).map(({ name }) => `stage ${name} ${isAsked(before, name) ? 'changed' : 'is added'}`),
    ...before.stages.flatMap(({ name }) =>
      isAsked(before, name) && !isAsked(now, name) ? `stage ${name} is taken out, and its files stay` : [],
    ),
  ];
  return { setup, changes: [...changed.map(describe), ...(changed.includes('refine') ? [] : ofStages)] };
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
