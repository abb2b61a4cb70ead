import type { Structure } from '../../chemistry/geometry.js';
import type { Prototype } from '../../chemistry/prototype.js';
import { randomStream } from '../../genetics/random.js';
import { resized } from '../../genetics/resize.js';
import { contactsOf } from '../calculation.js';
import type { Seed } from '../events.js';
import type { SearchState } from '../state.js';

/** The best minima of a search's own level, which is all that its neighbours need of it. */
export interface Donor {
  readonly prototype: Prototype;
  readonly hasMinima: boolean;
  readonly minima: readonly { readonly name: string; readonly atoms: Structure }[];
}

export function donorOf(state: SearchState): Donor {
  const whole = state.stage().population.filter(({ dissociated }) => !dissociated);
  return {
    prototype: contactsOf(state.setup.stages[0].calculation),
    hasMinima: state.stage().population.length > 0,
    minima: whole.slice(0, state.settings.series_seeds).map(({ name, atoms }) => ({ name, atoms })),
  };
}

/** Leaves out what stems from a minimum that has seeded this search before. */
export function seedsFrom(donors: readonly Donor[], state: SearchState): Seed[] {
  const prototype = contactsOf(state.setup.stages[0].calculation);
  const had = new Set(state.seeds.map(({ comment }) => comment));
  return donors.flatMap(({ minima, prototype: from }) => {
    const random = randomStream(state.header.seed, `seeds/${minima.at(0)?.name}`);
    const structures = minima.map(({ atoms }) => atoms);
    return resized(structures, from, prototype, state.settings.series_seeds, random)
      .map(({ parent, atoms }) => ({ atoms, comment: `From ${minima[parent].name}` }))
      .filter(({ comment }) => !had.has(comment));
  });
}
