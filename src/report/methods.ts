import type { Handover, ScreeningVisits, SearchResults, StageResults } from '../search/results.js';
import { formulaOf } from '../chemistry/prototype.js';
import { SYMMETRY_TOLERANCE_ANGSTROM } from '../chemistry/symmetry.js';
import { ROTOR_CUTOFF_PER_CM } from '../chemistry/thermochemistry.js';
import type { MeasuredSpectrum } from '../formats/measured-spectrum.js';
import type { Settings } from '../search/input/keywords.js';
import { OVERLAY_ANGSTROM, testsOverlay } from '../genetics/population.js';
import { CHANGE_WORDS, SHAPE_WORDS, START_WORDS } from './operator-words.js';
import type { Ranking } from './ranking.js';
import { energyUnitsOf, hasReducedUnits } from './energy-units.js';
import { describeLevel, geometryLevelOf, levelInWords, levelsOf } from './levels.js';
import { spectraOf } from './spectra/level-spectra.js';
import { describeRanges, measuredRanges } from './spectra/match.js';
import { describeCut } from './stage-ranks.js';
import { plural } from './wording.js';

export const REFERENCES = [
  'Quasi-harmonic entropy: S. Grimme, Chem. Eur. J. 2012, 18, 9955.',
  'Chance of a new minimum: I. J. Good, Biometrika 1953, 40, 237.',
  'Viewer: N. Rego and D. Koes, Bioinformatics 2015, 31, 1322 (3Dmol.js).',
];

export const MATCH_REFERENCE = 'Match of IR spectra: H. Henschel et al., J. Chem. Theory Comput. 2020, 16, 3307.';

/** Paragraphs from which to start a paper's methods section. `ranking` is that of the last level with results. */
export function methodsText(
  results: SearchResults,
  ranking: Ranking,
  measured: MeasuredSpectrum | null = null,
): string[] {
  return [
    describeSearch(results),
    results.stages.map((stage) => describeStage(results, stage)).join(' '),
    describeAnalysis(ranking),
    describeSpectra(results, ranking, measured),
  ].filter((paragraph) => paragraph !== '');
}

function describeStage(results: SearchResults, stage: StageResults): string {
  const { cut, handovers, population, job, rankedBy } = stage;
  const levels = levelsOf(results);
  const before = levels[levels.indexOf(stage) - 1];
  const count = (outcome: Handover['outcome']): number => handovers.filter((each) => each.outcome === outcome).length;
  if (count('waiting') === cut.taken) return `Stage ${stage.name}, with ${describeLevel(stage)}, has no result yet.`;
  const [unit] = energyUnitsOf(before.calculation);
  const offered = `the ${plural(cut.offered, 'structure')} of ${levelInWords(before)}`;
  const taken = cut.taken < cut.offered ? `${cut.taken} of ${offered} (${describeCut(cut, unit)})` : offered;
  const work =
    job === 'opt'
      ? `${taken} ${cut.taken === 1 ? 'was' : 'were'} optimised and verified again with ${describeLevel(stage)}.`
      : `single-point energies were calculated with ${describeLevel(stage)} for ${taken}, with the geometries and thermal terms of ${describeLevel(geometryLevelOf(results, stage))}.`;
  const losses = [
    count('merged') > 0 && `${count('merged')} merged with another`,
    count('lost') > 0 && `${count('lost')} gave no ranked result`,
    count('waiting') > 0 && `${count('waiting')} ${count('waiting') === 1 ? 'was' : 'were'} not calculated`,
  ].filter((part) => typeof part === 'string');
  const left = job === 'opt' ? plural(population.length, 'minimum', 'minima') : plural(population.length, 'structure');
  const order = `ranked by ${rankedBy === 'G' ? 'free' : 'electronic'} energy`;
  const lead = losses.length > 0 ? `Of these, ${new Intl.ListFormat('en-GB').format(losses)}, which left` : 'This gave';
  return `In stage ${stage.name}, ${work} ${lead} ${left}, ${order}.`;
}

function describeSpectra(results: SearchResults, ranking: Ranking, measured: MeasuredSpectrum | null): string {
  const spectra = spectraOf(results, ranking);
  if (spectra === null) return '';
  const { ir_scale, ir_width } = results.settings;
  const scaling = ir_scale === 1 ? 'unscaled frequencies' : `frequencies scaled by ${ir_scale}`;
  return [
    `IR spectra were calculated in the double-harmonic approximation with ${describeLevel(spectra.source)},`,
    `from ${scaling} and Gaussian lines with a full width at half maximum of ${ir_width} cm⁻¹,`,
    'and averaged with these populations.',
    ...(measured
      ? [
          `They were compared with the measured spectrum by Pearson's correlation coefficient over ${describeRanges(measuredRanges(measured, ir_width))} cm⁻¹.`,
        ]
      : []),
  ].join(' ');
}

function describeSearch(results: SearchResults): string {
  const { settings, summary, search, prototype, version } = results;
  const unverified = search.candidates.filter(({ outcome }) => outcome === 'unverified').length;
  const cutoff = settings.nfreq_cutoff === -Number.MAX_VALUE ? '−∞' : settings.nfreq_cutoff;
  return [
    `Minima of ${withSubscripts(formulaOf(prototype))} (charge ${settings.charge}, multiplicity ${settings.multiplicity}) were sought`,
    `with cluster-search ${version} (${settings.strategy} strategy, seed ${summary.seed}),`,
    `in ${plural(summary.candidates, 'candidate')} and ${plural(summary.minimisations, 'local minimisation')}.`,
    ...describeStrategy(results),
    `Geometries were optimised with ${describeLevel(search)},`,
    `and counted as minima if their lowest harmonic frequency lay above ${cutoff} cm⁻¹.`,
    ...(unverified > 0
      ? [
          `${plural(unverified, 'structure')} lay more than ${Number(settings.freq_window?.toPrecision(3))} Eh above the best minimum so far, got no frequencies, and ${unverified > 1 ? 'are' : 'is'} not ranked.`,
        ]
      : []),
    describeIdentity(settings),
  ].join(' ');
}

/** From the operators that the record names, so that it tells what ran and not what could have. */
function describeStrategy({ settings, search, screening }: SearchResults): string[] {
  const ran = new Set([...search.candidates.map(({ operator }) => operator), ...Object.keys(screening?.yields ?? {})]);
  const list = (words: Readonly<Record<string, string>>): string =>
    new Intl.ListFormat('en-GB').format(
      new Set(Object.keys(words).flatMap((name) => (ran.has(name) ? words[name] : []))),
    );
  const [starts, shapes, changes] = [START_WORDS, SHAPE_WORDS, CHANGE_WORDS].map(list);
  const learnt = shapes !== '';
  const choice = learnt
    ? 'Where a build or a change other than splicing made many drafts of a start, one was chosen by its fit to the bonding and by a Gaussian-process model of the energies so far.'
    : ran.has('fold')
      ? 'Parents were drawn by their energy, and starts with new rotamers or hydrogen bonds were preferred.'
      : 'Each change was made to the lowest structure of a short walk, and operators were drawn by their recent success.';
  return [
    starts && `Starting structures were ${starts}.`,
    shapes &&
      `Structures were built as ${shapes} in random point groups, with bond lengths and coordination numbers learnt from earlier results.`,
    ran.has('mating') && 'A genetic algorithm mated members of the population by cut and splice.',
    changes && `Low structures were changed by ${changes}.`,
    settings.strategy === 'adaptive' && (learnt || changes !== '') && choice,
    ran.has('mode') && 'Saddle points were left along their lowest mode.',
    screening !== null && screening.trials > 0 && describeScreening(screening),
  ].filter((sentence): sentence is string => typeof sentence === 'string' && sentence !== '');
}

function describeScreening({ trials, calculation, sameLevel }: ScreeningVisits): string {
  const level = describeLevel({ calculation, programVersion: null });
  const rest = sameLevel ? '' : ', beside others that were not screened';
  return `Of the minimisations, ${trials} were screening trials with ${level}; the lowest new ones became candidates${rest}.`;
}

function withSubscripts(formula: string): string {
  return formula.replace(/(?<=[A-Za-z)]\d*)\d/g, (digit) => '₀₁₂₃₄₅₆₇₈₉'[Number(digit)]);
}

function describeIdentity(settings: Settings): string {
  const { energy_resolution, repulsion_resolution, rmsd_resolution } = settings;
  const tests = energy_resolution >= 0 ? [`${energy_resolution} Eh in energy`] : [];
  if (rmsd_resolution !== null) tests.push(`${rmsd_resolution} Å in RMSD`);
  else if (repulsion_resolution >= 0) tests.push(`${repulsion_resolution} Eh in nuclear repulsion`);
  if (tests.length === 0) return 'Duplicates were not removed.';
  const overlay = testsOverlay(settings)
    ? `, as were those of such an energy that overlay within ${OVERLAY_ANGSTROM} Å`
    : '';
  return `Structures within ${tests.join(' and ')} were taken to be the same${overlay}.`;
}

function describeAnalysis({ level, members, temperatureKelvin, weightedBy }: Ranking): string {
  const rigid = members.some(({ point }) => (point.frequenciesPerCm?.length ?? Infinity) < 3 * point.atoms.length - 6);
  const imaginary = members.some(({ point }) => (point.lowestFrequencyPerCm ?? 0) < 0);
  return [
    `Point groups were assigned with a tolerance of at most ${SYMMETRY_TOLERANCE_ANGSTROM} Å.`,
    `Enthalpies and free energies are those of an ideal gas at ${temperatureKelvin} K and 1 atm, from unscaled frequencies`,
    `in the rigid-rotor harmonic-oscillator model with Grimme's quasi-harmonic entropy (cut-off ${ROTOR_CUTOFF_PER_CM} cm⁻¹).`,
    ...(rigid ? ['The molecules were rigid, so only the vibrations between them count.'] : []),
    ...(level.calculation.program === 'MOPAC'
      ? ["The corrections were added to MOPAC's heats of formation, so only differences are meaningful."]
      : []),
    ...(imaginary ? ['Imaginary frequencies were taken by their size.'] : []),
    ...(hasReducedUnits(level.calculation)
      ? ['The model is in reduced units, and these quantities take ε as 1 Eh.']
      : []),
    weightedBy === 'G'
      ? 'Boltzmann populations follow from the free energies,'
      : 'Boltzmann populations follow from the electronic energies, as some structures lack frequencies,',
    'and count a chiral structure twice.',
  ].join(' ');
}
