// The charge and spin of each fragment once the cluster is taken apart, which binding energies rest on.
import { groundStateMultiplicity } from '../../chemistry/atomic-spin.js';
import type { Fragment } from '../../chemistry/prototype.js';
import { resolveComposition, signed } from '../../formats/composition.js';
import type { Catalogue } from '../../formats/definitions.js';
import { meaningsOf } from '../../formats/fragment-names.js';
import { parseInteger, quote } from '../../formats/numbers.js';
import { faultAt, wordsOf } from '../../formats/text.js';
import { electronCount } from '../input/consistency.js';
import type { Input } from '../input/input.js';

export interface FreeFragment {
  readonly fragment: Fragment;
  /** Its name as the composition spells it. */
  readonly word: string;
  readonly charge: number;
  readonly multiplicity: number;
  readonly count: number;
}

const CHALCOGENS = [8, 16, 34];

function fragmentNamed(word: string, catalogue: Catalogue): Fragment | undefined {
  const meanings = meaningsOf(word, catalogue);
  return meanings.length === 1 ? meanings[0].fragment : undefined;
}

/** Throws where `charge_carrier` or `fragment_multiplicity` names what this cluster, the largest, does not have. */
export function checkFragmentKeywords({ file, lines, settings, prototype }: Input, catalogue: Catalogue): void {
  const names = [...new Set(prototype.map(({ fragment }) => fragment.name))];
  const check = (keyword: 'charge_carrier' | 'fragment_multiplicity', word: string): void => {
    if (names.includes(fragmentNamed(word, catalogue)?.name ?? '')) return;
    const message = `${keyword} names ${quote(word)}, which is not in the composition; its fragments are ${names.join(', ')}`;
    throw faultAt(file, lines[keyword], message);
  };
  if (settings.charge_carrier !== null) check('charge_carrier', settings.charge_carrier);
  const words = wordsOf(settings.fragment_multiplicity ?? '');
  for (let index = 0; index < words.length; index += 2) {
    if (!((parseInteger(words[index + 1] ?? '') ?? 0) >= 1)) {
      const message = `fragment_multiplicity takes pairs of a name and a multiplicity, such as \`Fe 5\`; ${quote(words[index])} has none`;
      throw faultAt(file, lines.fragment_multiplicity, message);
    }
    check('fragment_multiplicity', words[index]);
  }
}

/** The fragment that keeps the charge which the fragments' own charges do not account for. */
function carrierOf({ file, lines, settings, prototype }: Input, catalogue: Catalogue, excess: number): string {
  const names = [...new Set(prototype.map(({ fragment }) => fragment.name))];
  const open = [...new Set(resolveComposition(settings.composition, catalogue).charges.open)];
  const named = settings.charge_carrier === null ? undefined : fragmentNamed(settings.charge_carrier, catalogue)?.name;
  if (named !== undefined && names.includes(named)) return named;
  if (names.length === 1) return names[0];
  if (open.length === 1) return open[0];
  const choices = open.length > 0 ? open : names;
  const question = `which fragment of \`${settings.composition}\` keeps the charge of ${signed(excess)} when it is taken apart?`;
  throw faultAt(
    file,
    lines.charge_carrier ?? lines.charge ?? lines.composition,
    `for binding energies, ${question} Add ${choices.map((name) => `\`charge_carrier ${name}\``).join(' or ')}`,
  );
}

function multiplicityOf(
  { file, lines, settings }: Input,
  catalogue: Catalogue,
  fragment: Fragment,
  charge: number,
  isOnlyForm: boolean,
): number {
  const electrons = electronCount([{ fragment, count: 1, layer: 0 }], charge);
  const lowest = Math.abs(electrons % 2) + 1;
  const words = wordsOf(settings.fragment_multiplicity ?? '');
  // A fragment that is free both as an ion and as a neutral may be named twice. The electrons tell which is meant.
  const given = words.flatMap((word, index) =>
    index % 2 === 0 && fragmentNamed(word, catalogue)?.name === fragment.name ? Number(words[index + 1]) : [],
  );
  const fitting = given.find((multiplicity) => (multiplicity - lowest) % 2 === 0 && multiplicity - 1 <= electrons);
  if (fitting !== undefined) return fitting;
  const species = `the free ${fragment.name} with charge ${signed(charge)}`;
  if (given.length > 0 && isOnlyForm) {
    throw faultAt(
      file,
      lines.fragment_multiplicity,
      `${species} has ${electrons} electrons, which cannot have multiplicity ${given[0]}`,
    );
  }
  const { atoms } = fragment;
  if (settings.program === 'builtin' && !words.length) return lowest;
  if (atoms.length === 2 && charge === 0 && atoms.every(({ atomicNumber }) => CHALCOGENS.includes(atomicNumber)))
    return 3;
  const multiplicity = atoms.length > 1 ? lowest : groundStateMultiplicity(atoms[0].atomicNumber, charge);
  if (multiplicity !== undefined) return multiplicity;
  const remedy = `Add \`fragment_multiplicity ${fragment.name} N\``;
  throw faultAt(
    file,
    lines.fragment_multiplicity ?? lines.composition,
    `for binding energies, what is the multiplicity of ${species}? ${remedy}`,
  );
}

/** Throws, with the question, where the input leaves a charge or a spin unclear. */
export function freeFragmentsOf(cluster: Input, catalogue: Catalogue): FreeFragment[] {
  const { prototype, settings } = cluster;
  const excess = prototype.reduce(
    (rest, { fragment, count }) => rest - count * (fragment.charge ?? 0),
    settings.charge,
  );
  const carrier = excess === 0 ? undefined : carrierOf(cluster, catalogue, excess);
  const kinds = new Map(prototype.map(({ fragment }) => [fragment.name, fragment]));
  return [...kinds.values()].flatMap((fragment) => {
    const word = wordsOf(settings.composition).find((word) => fragmentNamed(word, catalogue)?.name === fragment.name);
    const all = prototype.reduce((sum, part) => sum + (part.fragment.name === fragment.name ? part.count : 0), 0);
    const carriers = Number(fragment.name === carrier);
    const own = fragment.charge ?? 0;
    return [
      { charge: own + excess, count: carriers },
      { charge: own, count: all - carriers },
    ]
      .filter(({ count }) => count > 0)
      .map(({ charge, count }) => ({
        ...{ fragment, charge, count },
        word: word ?? fragment.name,
        multiplicity: multiplicityOf(cluster, catalogue, fragment, charge, carriers === 0 || all === 1),
      }));
  });
}
