import { goesOnFromLibraries } from '../../archive/begin.js';
import type { Entry } from '../../chemistry/entry.js';
import { KCAL_MOL_PER_HARTREE } from '../../chemistry/units.js';
import { banner, statusLine } from '../../formats/status-line.js';
import { rankedPopulation } from '../../search/cuts.js';
import type { EventOf, RecordEvent } from '../../search/events.js';
import type { LibraryUpdate } from '../../search/library-updates.js';
import { KEYWORD_STAGE } from '../../search/named-stages.js';
import { isDropped, type Stage } from '../../search/setup.js';
import type { SearchState } from '../../search/state.js';
import { currentStage, wantedOf } from '../../search/status.js';
import { plural } from '../wording.js';

/** The stage whose banner a run has printed last. */
const announced = new WeakMap<SearchState, string>();

function populationLines(title: string, population: readonly Entry[]): string[] {
  return [banner(title), ...population.map((member) => statusLine(member, 'population'))];
}

function stageLine({ name, keep, windowHartree, rankBy = 'E', minimaOf, calculation }: Stage): string {
  const { program, method, templates } = calculation;
  const level = `${program} ${templates ? 'template' : method.replaceAll('\n', '\\n')}`;
  if (name === KEYWORD_STAGE.name && !minimaOf) return `refining with   ${level}`;
  const window =
    windowHartree === undefined ? '' : ` within ${(windowHartree * KCAL_MOL_PER_HARTREE).toFixed(2)} kcal/mol`;
  const taken = `${keep === null ? 'all' : `the best ${keep}`}${window}`;
  return `${`stage ${name}`.padEnd(15)} ${level}: ${minimaOf ? 'single points of' : 'optimises'} ${taken}, by ${rankBy}`;
}

/** A stage's first candidate comes with the banner, and its further ones in the same run with none. */
function stageBanner(stage: string, state: SearchState): string[] {
  const current = currentStage(state);
  if (announced.get(state) === stage || current?.stage.name !== stage) return [];
  announced.set(state, stage);
  const count = current.pending.length + 1;
  const what = current.stage.minimaOf ? 'SINGLE POINTS OF' : 'REFINING';
  return [banner(`${stage === KEYWORD_STAGE.name ? '' : `STAGE ${stage}: `}${what} THE BEST STRUCTURES (${count})`)];
}

function runLines({ header, settings, slots, steering, setup }: SearchState): string[] {
  const { screening, stages } = setup;
  return [
    `seed            ${header.seed}`,
    `parallel        ${slots}`,
    ...(screening ? [`screening with  ${screening.program} ${screening.method}`] : []),
    ...stages.slice(1).flatMap((stage) => (isDropped(stage) ? [] : stageLine(stage))),
    ...(settings.strategy === 'classic' && settings.max_freq > 0
      ? ['This is the classic strategy; "strategy adaptive" usually needs far fewer calculations.']
      : []),
    ...(steering.paused ? ['The search is paused. "cluster-search resume" lets it go on.'] : []),
  ];
}

function orderLines({ order, candidate, round }: EventOf<'order'>, state: SearchState): string[] {
  if (order === 'stage') return candidate ? stageBanner(candidate.stage, state) : [];
  if (!candidate && !round) return [`Mating ${state.started.mating} gave no child.`];
  if (order === 'mating' || state.started[order] > 1) return [];
  const count = wantedOf(state)[order];
  return [
    banner(order === 'seed' ? `OPTIMIZING GIVEN STRUCTURES (${count})` : `CREATING ${order} CANDIDATES (${count})`),
  ];
}

function phaseLines(state: SearchState): string[] {
  const { phase, started } = state;
  const { population, candidates, nextNumber, firstNumber } = state.stage();
  if (phase === 'matings') return [...populationLines('INITIAL POPULATION', population), banner('START ALGORITHM')];
  if (phase !== 'stages') return [];
  const branches = candidates.filter(({ operator }) => operator === 'mode').length;
  return [
    banner(`ALGORITHM END: CONSIDERED ${started.mating} MATINGS`),
    `The run generated ${plural(nextNumber - firstNumber, 'candidate')}.`,
    ...(branches > 0 ? [`Saddle points gave ${branches} more.`] : []),
    ...populationLines('FINAL POPULATION', population),
  ];
}

function steeringLine({ steering: { added, paused, stop } }: SearchState): string {
  const mood = stop
    ? stop === 'now'
      ? 'stopping now'
      : 'stopping when the running candidates end'
    : paused
      ? 'paused'
      : 'running';
  return `Steered: ${mood}; added so far ${plural(added['1D'] + added['2D'] + added['3D'], 'build')} and ${plural(added.mating, 'mating')}.`;
}

function eventLines(event: RecordEvent, state: SearchState): string[] {
  switch (event.type) {
    case 'ready':
      return state.header.backup && !goesOnFromLibraries(state.setup) && !state.header.stagesOnly
        ? [`The earlier files of this name are now in ${state.header.backup}.`]
        : [];
    case 'run':
      return runLines(state);
    case 'order':
      return orderLines(event, state);
    case 'phase':
      return phaseLines(state);
    case 'steering':
      return [steeringLine(state)];
    case 'screened': {
      const { minimisations, found } = event.result;
      const outcome = event.failure ? `all failed: ${event.failure.detail}` : describeFinds(found);
      return [`${event.name}: ${plural(minimisations, 'trial')} relaxed, ${outcome}`];
    }
    case 'ended':
      return state
        .stagesInUse()
        .slice(1)
        .flatMap((stage) => populationLines(`${stage.name.toUpperCase()} POPULATION`, rankedPopulation(state, stage)));
    default:
      return [];
  }
}

export function statusLinesOf(updates: readonly LibraryUpdate[]): string[] {
  return updates.flatMap(({ entry, message, remark }) => (message ? statusLine(entry, message, remark) : []));
}

/** The banners and status lines that an event brings. */
export function narrate(event: RecordEvent, updates: readonly LibraryUpdate[], state: SearchState): string[] {
  return [...eventLines(event, state), ...statusLinesOf(updates)];
}

function describeFinds(found: readonly { readonly energyHartree: number }[]): string {
  return found.length > 0 ? `lowest new minimum at ${found[0].energyHartree.toFixed(6)} Eh` : 'none new';
}
