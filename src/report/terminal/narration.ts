import type { Entry } from '../../chemistry/entry.js';
import { banner, statusLine } from '../../formats/status-line.js';
import type { EventOf, RecordEvent } from '../../search/events.js';
import type { LibraryUpdate } from '../../search/library-updates.js';
import type { SearchState } from '../../search/state.js';
import { wantedOf } from '../../search/status.js';
import { plural } from '../wording.js';

function populationLines(title: string, population: readonly Entry[]): string[] {
  return [banner(title), ...population.map((member) => statusLine(member, 'population'))];
}

function runLines({ header, settings, slots, steering, setup }: SearchState): string[] {
  const { screening, stages } = setup;
  return [
    `seed            ${header.seed}`,
    `parallel        ${slots}`,
    ...(screening ? [`screening with  ${screening.program} ${screening.method}`] : []),
    ...stages
      .slice(1)
      .flatMap(({ keep, calculation }) =>
        keep !== 0 ? `refining with   ${calculation.program} ${calculation.method}` : [],
      ),
    ...(settings.strategy === 'classic' && settings.max_freq > 0
      ? ['This is the classic strategy; "strategy adaptive" usually needs far fewer calculations.']
      : []),
    ...(steering.paused ? ['The search is paused. "cluster-search resume" lets it go on.'] : []),
  ];
}

function orderLines({ order, candidate, round }: EventOf<'order'>, state: SearchState): string[] {
  if (!candidate && !round) return [`Mating ${state.started.mating} gave no child.`];
  if (order === 'mating' || order === 'stage' || state.started[order] > 1) return [];
  const count = wantedOf(state)[order];
  return [
    banner(order === 'seed' ? `OPTIMIZING GIVEN STRUCTURES (${count})` : `CREATING ${order} CANDIDATES (${count})`),
  ];
}

function phaseLines(state: SearchState): string[] {
  const { phase, started } = state;
  const { population, candidates, nextNumber, firstNumber } = state.stage();
  const handedOn = wantedOf(state).stage;
  if (phase === 'matings') return [...populationLines('INITIAL POPULATION', population), banner('START ALGORITHM')];
  if (phase !== 'stages') return [];
  const branches = candidates.filter(({ operator }) => operator === 'mode').length;
  return [
    banner(`ALGORITHM END: CONSIDERED ${started.mating} MATINGS`),
    `The run generated ${plural(nextNumber - firstNumber, 'candidate')}.`,
    ...(branches > 0 ? [`Saddle points gave ${branches} more.`] : []),
    ...populationLines('FINAL POPULATION', population),
    ...(handedOn > 0 ? [banner(`REFINING THE BEST STRUCTURES (${handedOn})`)] : []),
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
      return state.header.backup ? [`The earlier files of this name are now in ${state.header.backup}.`] : [];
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
      return state.setup.stages
        .slice(1)
        .flatMap(({ name }) => populationLines(`${name.toUpperCase()} POPULATION`, state.stage(name).population));
    default:
      return [];
  }
}

/** The banners and status lines that an event brings. */
export function narrate(event: RecordEvent, updates: readonly LibraryUpdate[], state: SearchState): string[] {
  const statusLines = updates.flatMap(({ entry, message, remark }) =>
    message ? statusLine(entry, message, remark) : [],
  );
  return [...eventLines(event, state), ...statusLines];
}

function describeFinds(found: readonly { readonly energyHartree: number }[]): string {
  return found.length > 0 ? `lowest new minimum at ${found[0].energyHartree.toFixed(6)} Eh` : 'none new';
}
