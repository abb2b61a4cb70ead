import { LOW_LYING_RANKS, type Completeness, type Repeats } from './completeness.js';
import { percentage, plural } from './wording.js';

const TRUSTED_FINDS = 3;
const OTHER_SEEDS = 'runs with other seeds that agree on the best are the better evidence';

/** The answer to "is the search done?", a sentence a line. The last is the advice. */
export function describeCompleteness(figures: Completeness | null): string[] {
  if (figures === null) return ['No minimum has been found yet.'];
  const { of_candidates, of_trials } = figures;
  const trialsBest = of_trials?.same_level ? 'The best minimum' : 'The best of the screening level';
  return [
    of_candidates && describeVisits('The best minimum', of_candidates, 'build or mating', 'builds and matings'),
    of_trials && describeVisits(trialsBest, of_trials, 'screening trial'),
    describeLastGain(figures),
    describeChance(figures),
    advise(figures),
  ].filter((line) => line !== null);
}

function describeVisits(best: string, repeats: Repeats, one: string, many?: string): string {
  const { samples, best_visits, independent_visits } = repeats;
  const independent = best_visits > 1 ? `, ${independent_visits} of them independently` : '';
  return `${best} was reached by ${best_visits} of ${plural(samples, one, many)}${independent}.`;
}

function describeLastGain({ best, best_found_by, candidates_since_best }: Completeness): string {
  const since = plural(candidates_since_best, 'candidate');
  if (best_found_by === null) return `The best comes from an earlier run, and ${since} did not improve on it.`;
  if (candidates_since_best === 0) return 'The best last improved with the latest candidate.';
  const twin = best_found_by === best ? '' : `, a twin of ${best}`;
  return `The best last improved ${since} ago, with ${best_found_by}${twin}.`;
}

function describeChance({ of_trials, of_candidates, within_freq_window }: Completeness): string | null {
  const { samples = 0, chance_of_new_low_minimum: chance = null } = of_trials ?? of_candidates ?? {};
  if (chance === null) return null;
  const none = samples < LOW_LYING_RANKS ? 'too early to tell' : `below about 1 in ${samples}`;
  const size = chance === 0 ? none : percentage(chance);
  const among = `among the lowest ${LOW_LYING_RANKS}${within_freq_window ? ' within freq_window' : ''}`;
  // A cheap level may have four minima in all, while the search's own has hundreds.
  const minimum = of_trials?.same_level === false ? 'minimum of the screening level' : 'minimum';
  return `Chance that the next ${of_trials ? 'trial' : 'candidate'} is a new ${minimum} ${among}: ${size} (Good–Turing estimate).`;
}

/** It vouches for the best at most. Repeats are too poor a sign that all low-lying minima are known. */
function advise({ of_candidates, of_trials, unverified, untried_shapes, isomers_differ_in }: Completeness): string {
  if (untried_shapes?.length) {
    const shapes = new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(untried_shapes);
    return `No candidate was built as a ${shapes}, so a lower shape may be missing: go on with \`strategy adaptive\`.`;
  }
  // The lowest network of bonds or conformer is often a rare one, while a higher one comes up again and again.
  if (isomers_differ_in) {
    const among = isomers_differ_in === 'bonds' ? 'atoms that bond' : 'flexible molecules';
    return `Among ${among}, repeats cannot vouch for the best: ${OTHER_SEEDS}.`;
  }
  const repeats = of_trials ?? of_candidates;
  if (repeats === null) return `Repeats cannot be counted, since every duplicate test is off: ${OTHER_SEEDS}.`;
  if (of_trials?.same_level === false) return `The screening level may rank minima differently: ${OTHER_SEEDS}.`;
  if (repeats.independent_visits < TRUSTED_FINDS) {
    return 'That is too few independent finds to trust the best: go on, or run again with another seed.';
  }
  if (unverified > 0) {
    return `The best is well reproduced. Go on to have ${plural(unverified, 'more low-lying structure')} verified.`;
  }
  return 'The best is well reproduced, but low-lying minima may still be missing.';
}
