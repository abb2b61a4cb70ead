// Turns the keywords that name levels of theory into a list, so that no other code needs to know them.
import type { Prototype } from '../chemistry/prototype.js';
import type { Environment } from '../programs/adapter.js';
import type { Calculation } from '../programs/job.js';
import { findAdapter } from '../programs/registry.js';
import { InputError, type Problem } from '../system/errors.js';
import { calculationFor, screeningLevelOf } from './calculation.js';
import type { Input } from './input/input.js';
import type { Settings } from './input/keywords.js';
import type { StageBlock } from './input/stage-blocks.js';
import { isSameLevel } from './level-of-theory.js';
import { KEYWORD_STAGE, namedLevelsOf, stageBlocksOf } from './named-stages.js';

/** The energy, or the free energy. */
export type RankBy = 'E' | 'G';

/** A level of theory with libraries of its own. */
export interface Stage {
  /** Part of the names of its files and candidates, except in the first stage. */
  readonly name: string;
  /** What its candidates' lineage, and `status`, call the step from the stage before. */
  readonly operator: string;
  /** The most structures that it takes from the stage before, or null for all. 0 marks one that left the input. */
  readonly keep: number | null;
  /** How far above the best of the stage before those structures may lie. */
  readonly windowHartree?: number;
  /** It is the energy where this is absent. */
  readonly rankBy?: RankBy;
  /** Set for single points: the stage whose geometries and frequencies they keep. */
  readonly minimaOf?: string;
  readonly calculation: Calculation;
  /** The keywords that the stage sets for itself, beside those that its calculation holds. */
  readonly settings?: Partial<Pick<Settings, (typeof OWN_SETTINGS)[number]>>;
}

const OWN_SETTINGS = ['parallel', 'max_freq', 'job_time_limit'] as const;

/** The input file, with all that it refers to resolved. */
export interface Setup {
  readonly settings: Settings;
  readonly prototype: Prototype;
  /** The genetic algorithm runs at the first. The others follow it, in order. */
  readonly stages: readonly Stage[];
  /** Where trials are relaxed cheaply before the best become candidates. */
  readonly screening: Calculation | null;
}

export const FIRST_STAGE = { name: 'search', operator: 'search', keep: 0 } as const;

function stageOf({ name, values }: StageBlock, calculation: Calculation, before: Stage | undefined): Stage {
  const { keep = null, window = null } = values;
  const own = OWN_SETTINGS.filter((keyword) => keyword in values).map((keyword) => [keyword, values[keyword]]);
  return {
    ...(name === KEYWORD_STAGE.name ? KEYWORD_STAGE : { name, operator: name }),
    keep,
    ...(window !== null && { windowHartree: window }),
    ...((values.rank_by ?? before?.rankBy) === 'G' && { rankBy: 'G' }),
    ...(calculation.singlePointOnly && { minimaOf: before?.minimaOf ?? before?.name }),
    calculation,
    ...(own.length > 0 && { settings: Object.fromEntries(own) as Stage['settings'] }),
  };
}

/** Throws the faults of all stages at once. */
export function setupOf(input: Input, cwd: string): Setup {
  const { settings, prototype } = input;
  const screener =
    settings.screen_program ?? (settings.program === 'builtin' || settings.screen_method ? settings.program : 'none');
  const screens = settings.strategy === 'adaptive' && screener !== 'none' && settings.max_freq > 0;
  const stages: Stage[] = [];
  const problems: Problem[] = [];
  for (const { block, level } of namedLevelsOf(input, cwd)) {
    try {
      const calculation = calculationFor(input, level, cwd);
      stages.push(block ? stageOf(block, calculation, stages.at(-1)) : { ...FIRST_STAGE, calculation });
    } catch (error) {
      if (!(error instanceof InputError) || !block) throw error;
      problems.push(...error.problems);
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return {
    settings,
    prototype,
    stages,
    screening: screens ? calculationFor(input, screeningLevelOf(input), cwd) : null,
  };
}

/** What the names of a stage's files and candidates start with. */
export function fileRootOf(searchName: string, stageName: string): string {
  return stageName === FIRST_STAGE.name ? searchName : `${searchName}_${stageName}`;
}

export function screensAtOwnLevel({ stages, screening }: Setup): boolean {
  return screening !== null && isSameLevel(screening, stages[0].calculation);
}

export function isDropped({ name, keep }: Stage): boolean {
  return keep === 0 && name !== FIRST_STAGE.name;
}

export function calculationsOf({ stages, screening }: Setup): Calculation[] {
  return [...stages.flatMap((stage) => (isDropped(stage) ? [] : stage.calculation)), ...(screening ? [screening] : [])];
}

/** The programs that a search will start. */
export function programsOf(setup: Setup): string[] {
  return setup.settings.max_freq === 0 ? [] : [...new Set(calculationsOf(setup).map(({ program }) => program))];
}

/** Each with what to install or set. */
export function missingPrograms(
  input: Input,
  setup: Setup,
  env: Environment,
  programs: readonly string[] = programsOf(setup),
): InputError | undefined {
  const problems = programs.flatMap((program) => {
    const adapter = findAdapter(program);
    if (!adapter || adapter.find(env) !== undefined) return [];
    const keyword = (['program', 'screen_program'] as const).find((key) => setup.settings[key] === program);
    const block = stageBlocksOf(input).find(({ values }) => values.program === program);
    return {
      file: input.file,
      line: keyword ? input.lines[keyword] : block?.lines.program,
      message: `${program} was not found. ${adapter.installHint}`,
    };
  });
  return problems.length > 0 ? new InputError(problems) : undefined;
}
