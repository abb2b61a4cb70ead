import { basename } from 'node:path';
import type { SearchResults } from '../search/results.js';
import { ELEMENTS } from '../chemistry/elements.js';
import { formulaOf, prototypeAtoms } from '../chemistry/prototype.js';
import { norm, type Vector } from '../chemistry/vectors.js';
import { DEFAULT_SETTINGS, type Settings } from '../search/input/keywords.js';
import { FIRST_STAGE } from '../search/setup.js';
import { completeness } from './completeness.js';
import { describeLevel, isSinglePoint, isStage, levelsOf, levelTitle, rankedByOf } from './levels.js';
import { MATCH_REFERENCE, methodsText, REFERENCES } from './methods.js';
import { groupFailures, operatorYields } from './outcomes.js';
import {
  COORDINATE_STEP_ANGSTROM,
  MODE_STEPS,
  type Fact,
  type PageData,
  type PageLevel,
  type PageMember,
} from './page-data.js';
import { enthalpyHartree, freeEnergyHartree, marksOf, type RankedMember, type Ranking } from './ranking.js';
import { lineShapeOf, NO_INTENSITIES, spectraOf, type Measurement } from './spectra/level-spectra.js';
import { rankColumns } from './stage-ranks.js';
import { describeCompleteness } from './verdict.js';
import { countVisits, type Visits } from './visits.js';
import { energyUnitsOf, hasReducedUnits } from './energy-units.js';
import { formatDuration } from './wording.js';

/** `rankings` has the search's own level first. */
export function collectPageData(
  results: SearchResults,
  rankings: readonly Ranking[],
  measurement: Measurement,
): PageData {
  const { settings, prototype, search, screening } = results;
  const { energy_resolution, repulsion_resolution, rmsd_resolution, energy_window, overlay_duplicates } = settings;
  const visits = rankings.map(({ level }) => countVisits(level, settings));
  const lastRanking = rankings.findLast(({ members }) => members.length > 0) ?? rankings[0];
  return {
    name: settings.name,
    formula: formulaOf(prototype),
    atoms: prototypeAtoms(prototype).map(({ element, atomicNumber, radiusAngstrom }) => ({
      symbol: ELEMENTS[atomicNumber - 1]?.symbol ?? element,
      covalentRadiusAngstrom: ELEMENTS[atomicNumber - 1]?.covalentRadiusAngstrom ?? radiusAngstrom,
      vdwRadiusAngstrom: ELEMENTS[atomicNumber - 1]?.vdwRadiusAngstrom ?? radiusAngstrom,
    })),
    bareAtoms: prototype.every(({ fragment }) => fragment.atoms.length === 1),
    facts: headlineFacts(results),
    levels: rankings.map((ranking, i) => ({
      ...pageLevel(results, ranking, visits[i]),
      ...pageSpectra(results, ranking),
      screened: i === 0 && screening !== null,
    })),
    ranks: rankColumns(rankings, results.stages),
    warnings: [...results.warnings, ...(measurement.fault === null ? [] : [measurement.fault])],
    lineShape: lineShapeOf(settings),
    measured: measurement.spectrum,
    verdict: describeCompleteness(completeness(results, visits[0])),
    resolutions: { energy_resolution, repulsion_resolution, rmsd_resolution, energy_window, overlay_duplicates },
    operators: operatorYields(search.candidates, visits[0], screening?.yields),
    failures: rankings.flatMap(({ level }) => groupFailures(level.candidates, level.calculation)),
    methods: methodsText(results, lastRanking, measurement.spectrum),
    references: measurement.spectrum ? [...REFERENCES, MATCH_REFERENCE] : REFERENCES,
    versions: versionFacts(results, rankings),
    changedSettings: settingFacts(results, false),
    defaultSettings: settingFacts(results, true),
  };
}

function headlineFacts(results: SearchResults): Fact[] {
  const { search, screening, summary, settings } = results;
  return [
    ['Level', levelsOf(results).map(describeLevel).join(', then ')],
    ['Charge', String(settings.charge)],
    ['Multiplicity', String(settings.multiplicity)],
    ['Minima', String(search.population.length)],
    ['Candidates', String(summary.candidates)],
    ...(screening ? [['Screening trials', String(screening.trials)] as const] : []),
    ['Ended by', summary.stop_reason ?? 'not yet finished'],
  ];
}

function versionFacts({ version, startedAt, summary }: SearchResults, rankings: readonly Ranking[]): Fact[] {
  const programs = rankings
    .filter(({ level }) => level.calculation.program !== 'builtin')
    .map(({ level }) => [level.calculation.program, level.programVersion ?? 'version unknown'] as const);
  return [
    ['cluster-search', version],
    ...new Map(programs),
    ['Started', startedAt.replace(/T(\d\d:\d\d).*Z$/, ' $1 UTC')],
    ['Local minimisations', String(summary.minimisations)],
    ['Wall time', formatDuration(summary.wall_seconds)],
    ['Time in programs', formatDuration(summary.program_seconds)],
  ];
}

function settingFacts({ settings, summary }: SearchResults, atDefault: boolean): Fact[] {
  // A report is passed on to others, who have no use for the author's folders.
  const ir_measured = settings.ir_measured && basename(settings.ir_measured);
  return Object.entries({ ...settings, ir_measured, seed: summary.seed })
    .filter(([keyword, value]) => (value === DEFAULT_SETTINGS[keyword as keyof Settings]) === atDefault)
    .map(([keyword, value]) => [keyword, String(value ?? 'unset').replace(String(Number.MAX_VALUE), 'inf')]);
}

function pageSpectra(results: SearchResults, ranking: Ranking): Pick<PageLevel, 'isomers' | 'spectraNotes'> {
  const spectra = spectraOf(results, ranking);
  if (spectra) return { isomers: spectra.isomers, spectraNotes: spectra.notes };
  const areExpected = results.settings.ir_measured !== null || ranking.level.calculation.program !== 'builtin';
  return { isomers: [], spectraNotes: areExpected ? [NO_INTENSITIES] : [] };
}

function pageLevel(
  results: SearchResults,
  { level, members, temperatureKelvin, weightedBy }: Ranking,
  { minima }: Visits,
): Omit<PageLevel, 'screened' | 'isomers' | 'spectraNotes'> {
  const visited = new Map(minima.map((each) => [each.minimum.name, each]));
  const kept = new Set(level.population.map(({ name }) => name));
  return {
    name: isStage(level) ? level.name : FIRST_STAGE.name,
    title: levelTitle(results, level),
    rankedBy: rankedByOf(level),
    isSinglePoint: isSinglePoint(level),
    units: energyUnitsOf(level.calculation),
    totalUnit: hasReducedUnits(level.calculation) ? 'ε' : 'Eh',
    temperatureKelvin,
    weightedBy,
    members: members.map((member, i) => {
      const { starts, firstIndex = -1 } = visited.get(member.point.name) ?? {};
      const firstName = level.candidates[firstIndex]?.name ?? member.point.name;
      return { rank: i + 1, visits: starts?.size ?? 0, firstName, ...pageMember(member) };
    }),
    discarded: level.viable
      .filter(({ name }) => !kept.has(name))
      .map(({ name, energyHartree, repulsionHartree }) => ({ name, energyHartree, repulsionHartree })),
    candidates: level.candidates.map(({ name, operator, parents, outcome, energyHartree }) => ({
      name,
      operator,
      parents,
      outcome,
      energyHartree,
    })),
  };
}

function pageMember(member: RankedMember): Omit<PageMember, 'rank' | 'visits' | 'firstName'> {
  const { point, symmetry, thermal, fraction } = member;
  const { name, comment, energyHartree, repulsionHartree, lowestFrequencyPerCm, lowestMode } = point;
  const largestShift = (lowestMode ?? []).reduce((most, shift) => Math.max(most, norm(shift)), 0);
  return {
    name,
    comment,
    energyHartree,
    repulsionHartree,
    lowestFrequencyPerCm,
    pointGroup: symmetry.symbol,
    symmetryNumber: symmetry.symmetryNumber,
    chiral: symmetry.chiral,
    zeroPointHartree: thermal?.zeroPointHartree ?? null,
    enthalpyHartree: enthalpyHartree(member),
    freeEnergyHartree: freeEnergyHartree(member),
    fraction,
    marks: marksOf(point),
    coordinates: inSteps(point.atoms, COORDINATE_STEP_ANGSTROM),
    mode: lowestMode && largestShift > 0 ? inSteps(lowestMode, largestShift / MODE_STEPS) : null,
  };
}

function inSteps(vectors: readonly Vector[], step: number): number[] {
  const steps: number[] = [];
  for (const { x, y, z } of vectors) steps.push(Math.round(x / step), Math.round(y / step), Math.round(z / step));
  return steps;
}
