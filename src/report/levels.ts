import type { LevelResults, SearchResults, StageResults } from '../search/results.js';
import { FIRST_STAGE, type RankBy } from '../search/setup.js';

export function levelsOf({ search, stages }: SearchResults): LevelResults[] {
  return [search, ...stages];
}

export function isStage(level: LevelResults): level is StageResults {
  return 'cut' in level;
}

export function isSinglePoint(level: LevelResults): level is StageResults {
  return isStage(level) && level.job === 'single_point';
}

export function rankedByOf(level: LevelResults): RankBy {
  return isStage(level) ? level.rankedBy : 'E';
}

/** `the search` or `stage dft`, for use within a sentence. */
export function levelInWords(level: LevelResults): string {
  return isStage(level) ? `stage ${level.name}` : 'the search';
}

/** The level whose geometries and frequencies this level's structures have. */
export function geometryLevelOf({ search, stages }: SearchResults, level: LevelResults): LevelResults {
  const name = isStage(level) ? level.minimaOf : FIRST_STAGE.name;
  return stages.find((stage) => stage.name === name) ?? search;
}

export function describeLevel({
  calculation,
  programVersion,
}: Pick<LevelResults, 'calculation' | 'programVersion'>): string {
  const { program, templates } = calculation;
  const method = templates ? 'own templates' : calculation.method.replace(/\s+/g, ' ').trim();
  if (program === 'builtin') return `${method} (built in)`;
  return `${method} (${program}${programVersion === null ? '' : ` ${programVersion}`})`;
}

/** Single points have the usual notation: the level of the energy, two slashes, and the level of the geometry. */
export function levelTitle(results: SearchResults, level: LevelResults): string {
  const own = describeLevel(level);
  return isSinglePoint(level) ? `${own} // ${describeLevel(geometryLevelOf(results, level))}` : own;
}
