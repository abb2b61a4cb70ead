// Where new tasks come from. Each function reads the state, and returns what is to be recorded.
import { layOut } from '../chemistry/orientation.js';
import { breed, type BreedingContext } from '../genetics/breed.js';
import type { Offspring } from '../genetics/candidate.js';
import { randomStream } from '../genetics/random.js';
import { planRound, promote, type ScreeningLevel } from '../genetics/screening.js';
import type { Calculation } from '../programs/job.js';
import { contactsOf } from './calculation.js';
import type { EventOf, NewCandidate, NewRound } from './events.js';
import type { Order } from './schedule.js';
import { fileRootOf, FIRST_STAGE, screensAtOwnLevel } from './setup.js';
import type { SearchState } from './state.js';
import { currentStage } from './status.js';
import { programAtomsOf, type OpenRound } from './tasks.js';

/** Each restart begins at another candidate number, so the same seed does not repeat the builds of the search before. */
export function streamLabel(state: SearchState, serial: number): string {
  return `${state.stage().firstNumber}/${serial}`;
}

function breedingContext(state: SearchState): BreedingContext {
  const { population, viable, unverified, candidates, starts } = state.stage();
  const prototype = contactsOf(state.setup.stages[0].calculation);
  return { settings: state.settings, prototype, population, viable, unverified, attempts: candidates, starts };
}

function screeningLevel({ setup }: SearchState, calculation: Calculation): ScreeningLevel {
  return {
    sameLevel: screensAtOwnLevel(setup),
    builtin: calculation.program === 'builtin',
    prototype: contactsOf(calculation),
  };
}

function newCandidate(
  state: SearchState,
  offspring: Offspring,
  stage: string = FIRST_STAGE.name,
  offset = 0,
): NewCandidate {
  const number = state.stage(stage).nextNumber + offset;
  const { prototype } = state.setup;
  const unturned = layOut(offspring.atoms, prototype, false).atoms;
  const frames =
    state.settings.reorient === 0
      ? { atoms: unturned }
      : { atoms: layOut(offspring.atoms, prototype, true).atoms, programAtoms: unturned };
  return {
    ...offspring,
    ...frames,
    name: `${fileRootOf(state.settings.name, stage)}_${number}`,
    stage,
    number,
    firstCycle: 1,
  };
}

function newRound(state: SearchState, calculation: Calculation): NewRound {
  const number = state.rounds + 1;
  const running = [...state.open.values()].flatMap((task) => (task.kind === 'round' ? task.request : []));
  const level = screeningLevel(state, calculation);
  const request = planRound(breedingContext(state), state.screeningMemory, level, number, running);
  return { name: `${state.settings.name}_screen${number}`, request };
}

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** The second word of the comment names the parent, which is how a later search knows what the stage has had. */
function nextOfStage(state: SearchState): NewCandidate | undefined {
  const { stage, pending: [parent] = [] } = currentStage(state) ?? {};
  if (!stage || !parent) return undefined;
  const { operator } = stage;
  const { name, atoms, repulsionHartree, reacted, dissociated, remarks } = parent;
  const status = `${capitalised(operator)} ${name}`;
  const comment = `${capitalised(stage.name)} ${name}`;
  const candidate = newCandidate(state, { atoms, operator, parents: [name], status, comment }, stage.name);
  if (stage.minimaOf === undefined) return candidate;
  const { lowestFrequencyPerCm, frequenciesPerCm, irIntensitiesKmPerMol, lowestMode } = parent;
  const vibrations = { lowestFrequencyPerCm, frequenciesPerCm, irIntensitiesKmPerMol, lowestMode };
  const marks = [`minimum of ${stage.minimaOf}`, reacted && 'reacted', dissociated && 'dissociated'];
  return {
    ...candidate,
    // The mode belongs to the parent's frame, so the structure is not turned again.
    ...{ atoms, programAtoms: undefined },
    comment: [comment, ...marks.flatMap((mark) => (mark ? `(${mark})` : []))].join(' '),
    minimum: { repulsionHartree, ...vibrations, reacted, dissociated, remarks },
  };
}

export function fillOrder(state: SearchState, order: Order): EventOf<'order'> {
  const serial = state.families.length + 1;
  const event = { type: 'order', serial, order } as const;
  const { screening } = state.setup;
  if (order === 'mating' && screening) return { ...event, round: newRound(state, screening) };
  if (order === 'stage') return { ...event, candidate: nextOfStage(state) };
  const seed = state.seeds[state.started.seed];
  const offspring =
    order === 'seed'
      ? { ...seed, operator: 'seed', parents: [], status: seed.comment }
      : breed(order, breedingContext(state), randomStream(state.header.seed, streamLabel(state, serial)));
  return offspring ? { ...event, candidate: newCandidate(state, offspring) } : event;
}

/** The candidates that follow a round of screening. */
export function promotedAfter(state: SearchState, round: OpenRound): NewCandidate[] {
  const random = randomStream(state.header.seed, `${streamLabel(state, round.serial)}/promote`);
  const level = screeningLevel(state, state.calculationOf(round));
  const offspring = promote(breedingContext(state), state.screeningMemory, level, round.request, random);
  return offspring.map((child, index) => newCandidate(state, child, FIRST_STAGE.name, index));
}

/** A structure that met a broken program was never really tried, and it may be a user's own or the best so far. */
export function retryAfterBrokenProgram(state: SearchState): EventOf<'retried'> | undefined {
  const failed = state.failures.ofBrokenProgram();
  if (failed.length === 0) return undefined;
  const retries: { serial: number; candidate: NewCandidate }[] = [];
  for (const { task } of failed) {
    if (task.kind !== 'candidate') continue;
    const { origin, serial } = task;
    const offspring = { ...origin, atoms: programAtomsOf(task), status: `Again ${task.name}` };
    const offset = retries.filter(({ candidate }) => candidate.stage === origin.stage).length;
    const candidate = newCandidate(state, offspring, origin.stage, offset);
    retries.push({ serial, candidate: origin.minimum ? { ...candidate, atoms: origin.atoms } : candidate });
  }
  return { type: 'retried', retries };
}
