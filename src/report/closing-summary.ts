import type { LevelResults, SearchResults } from '../search/results.js';
import { KEYWORD_STAGE } from '../search/named-stages.js';
import { sum } from '../chemistry/vectors.js';
import { completeness } from './completeness.js';
import { isSinglePoint, isStage, levelsOf, levelTitle, rankedByOf } from './levels.js';
import { groupFailures } from './outcomes.js';
import {
  freeEnergyHartree,
  lowestEnergyHartree,
  lowestFreeEnergyHartree,
  marksOf,
  rankPopulation,
  type RankedMember,
} from './ranking.js';
import { matchSummary } from './spectra/match-summary.js';
import { textTable, type Column } from './text-table.js';
import { describeCompleteness } from './verdict.js';
import { energyUnitsOf, hasReducedUnits, inUnit } from './energy-units.js';
import { percentage, plural, withoutControls } from './wording.js';

const SHOWN = 10;

/** This column is left out in reduced units, where a temperature in kelvin means nothing. */
const POPULATION: Column<RankedMember> = {
  heading: 'population',
  cell: ({ fraction }) => (fraction === null ? '-' : percentage(fraction)),
};

/** Plain text for the end of a run: the best structures, whether the search is done, and what failed. */
export function closingSummary(results: SearchResults): string {
  const levels = levelsOf(results);
  return [
    ...levels.map((level) => bestStructures(headingOf(results, level), level, results.settings.temperature)),
    matchSummary(results),
    ['Is the search done?', ...describeCompleteness(completeness(results)).map((line) => `  ${line}`)],
    failures(levels),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function headingOf(results: SearchResults, level: LevelResults): string {
  const title = levelTitle(results, level);
  if (!isStage(level)) return title;
  return level.name === KEYWORD_STAGE.name ? `Refined with ${title}` : `Stage ${level.name}, ${title}`;
}

function failures(levels: readonly LevelResults[]): string[] {
  const groups = levels.flatMap(({ candidates, calculation }) => groupFailures(candidates, calculation));
  if (groups.length === 0) return [];
  const lost = sum(groups.map(({ count }) => count));
  return [
    `Failures: ${lost} of ${plural(sum(levels.map(({ candidates }) => candidates.length)), 'candidate')}`,
    ...groups.flatMap(({ cause, count, remedy, examples: [{ name, detail }] }) => [
      `  ${cause}: ${plural(count, 'candidate')}, such as ${name}${detail && ` (${withoutControls(detail)})`}.`,
      `    ${remedy}`,
    ]),
  ];
}

function bestStructures(title: string, level: LevelResults, temperatureKelvin: number): string[] {
  const { members, weightedBy } = rankPopulation(level, temperatureKelvin);
  if (members.length === 0) return [];
  const [unit] = energyUnitsOf(level.calculation);
  const reduced = hasReducedUnits(level.calculation);
  const [lowestHartree, lowestFreeHartree] = [lowestEnergyHartree(members), lowestFreeEnergyHartree(members)];
  const byFreeEnergy = rankedByOf(level) === 'G';
  const freeEnergy: Column<RankedMember> = {
    heading: reduced ? 'ΔG/ε' : `ΔG/(${unit.label})`,
    cell: (member) => {
      const hartree = member.point.dissociated ? null : freeEnergyHartree(member);
      return hartree === null ? '-' : inUnit(hartree - lowestFreeHartree, unit);
    },
  };
  const columns: Column<RankedMember>[] = [
    { heading: '#', cell: (_, i) => String(i + 1) },
    { heading: 'name', text: true, cell: ({ point }) => point.name },
    { heading: reduced ? 'E/ε' : 'E/Eh', cell: ({ point }) => point.energyHartree.toFixed(6) },
    {
      heading: reduced ? 'ΔE/ε' : `ΔE/(${unit.label})`,
      cell: ({ point }) => inUnit(point.energyHartree - lowestHartree, unit),
    },
    ...(byFreeEnergy ? [freeEnergy] : []),
    { heading: 'group', text: true, cell: ({ symmetry }) => symmetry.symbol },
    { heading: 'lowest/cm-1', cell: ({ point }) => point.lowestFrequencyPerCm?.toFixed(1) ?? '-' },
    ...(reduced ? [] : [POPULATION]),
    { heading: '', text: true, cell: ({ point }) => marksOf(point).join(', ') },
  ];
  const count = isSinglePoint(level)
    ? plural(members.length, 'single point')
    : plural(members.length, 'minimum', 'minima');
  const size = `${members.length > SHOWN ? `the lowest ${SHOWN} of ` : ''}${count}${byFreeEnergy ? ', by free energy' : ''}`;
  const table = [`${title}: ${size}`, ...textTable(columns, members.slice(0, SHOWN))];
  if (reduced) return table;
  return [...table, `  Populations are from ${weightedBy} at ${temperatureKelvin} K.${describeCommonest(members)}`];
}

/** Entropy can favour a structure that is too high in energy to be in the table. */
function describeCommonest(members: readonly RankedMember[]): string {
  const commonest = members.reduce((most, member) => ((member.fraction ?? 0) > (most.fraction ?? 0) ? member : most));
  const rank = members.indexOf(commonest) + 1;
  if (rank <= SHOWN) return '';
  return ` The largest, ${percentage(commonest.fraction ?? 0)}, is that of #${rank}, ${commonest.point.name}.`;
}
