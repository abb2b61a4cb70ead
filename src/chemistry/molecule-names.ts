import { sumFormula, type Structure } from './geometry.js';
import { regroupMonomers } from './integrity.js';
import { environmentLabels, hashInAnyOrder, neighboursWithin } from './molecular-graph.js';
import { atomicNumbersOf, monomersOf, prototypeAtoms, type Prototype } from './prototype.js';

/** The order in which formulas usually list these, as in C2H8N, NH4, H3O and HSO4. Other elements go first. */
const ORDER_WITH_CARBON = ['C', 'H', 'N', 'O', 'P', 'S', 'F', 'Cl', 'Br', 'I'];
const ORDER_OF_ACIDS = ['H', 'P', 'N', 'S', 'I', 'Br', 'Cl', 'O', 'F'];

function formulaOfMolecule(atoms: Structure): string {
  const elements = atoms.map(({ element }) => element);
  const isAcid = !elements.includes('C') && ORDER_OF_ACIDS.slice(3).some((element) => elements.includes(element));
  const order = isAcid ? ORDER_OF_ACIDS : elements.includes('C') ? ORDER_WITH_CARBON : ['H'];
  const countOf = (element: string): number => elements.filter((other) => other === element).length;
  return [...new Set(elements)]
    .sort((a, b) => order.indexOf(a) - order.indexOf(b))
    .map((element) => `${element}${countOf(element) > 1 ? countOf(element) : ''}`)
    .join('');
}

/** Which atoms of a molecule have more or fewer hydrogens than in the composition, by their numbers in the structure. */
function describeProtonSites(
  molecule: readonly number[],
  atoms: Structure,
  hydrogensGained: (atom: number) => number,
): string {
  const sites = (word: string, sign: number): string[] =>
    molecule
      .filter((atom) => Math.sign(hydrogensGained(atom)) === sign)
      .map((atom) => `${word} ${atoms[atom].element}${atom + 1}`);
  const changes = [...sites('from', -1), ...sites('on', 1)];
  return changes.length > 0 ? ` (H ${changes.join(' ')})` : '';
}

/**
 * The molecules that a structure holds, such as `2 H2O + NH4 + HSO4`. Charges are not assigned. A tautomer or an organic
 * ion also has the sites of its protons, since its formula may fit several: `glycine tautomer (H from O5 on N1)`.
 */
export function describeMolecules(atoms: Structure, prototype: Prototype): string {
  const atomicNumbers = atomicNumbersOf(prototype);
  const monomers = monomersOf(prototype);
  const defined = monomers.map(({ fragment, firstAtom }) => fragment.atoms.map((_, atom) => firstAtom + atom));
  const found = regroupMonomers(atoms, prototype);
  const before = neighboursWithin(prototypeAtoms(prototype), atomicNumbers, defined);
  const now = neighboursWithin(atoms, atomicNumbers, found);
  const [labelsBefore, labelsNow] = [before, now].map((neighbours) => environmentLabels(atomicNumbers, neighbours));
  const hydrogensAmong = (others: readonly number[]): number =>
    others.filter((atom) => atomicNumbers[atom] === 1).length;
  const hydrogensGained = (atom: number): number => hydrogensAmong(now[atom]) - hydrogensAmong(before[atom]);

  const names = found.map((molecule) => {
    const own = molecule.map((atom) => atoms[atom]);
    const constitution = hashInAnyOrder(molecule.map((atom) => labelsNow[atom]));
    const isomers = monomers.filter(({ fragment }) => sumFormula(fragment.atoms) === sumFormula(own));
    const same = isomers.find(
      ({ fragment, firstAtom }) =>
        hashInAnyOrder(labelsBefore.slice(firstAtom, firstAtom + fragment.atoms.length)) === constitution,
    );
    if (same) return same.fragment.name;
    const sites = describeProtonSites(molecule, atoms, hydrogensGained);
    if (isomers.length > 0) return `${isomers[0].fragment.name} tautomer${sites}`;
    const heteroatoms = molecule.filter((atom) => ![1, 6].includes(atomicNumbers[atom]));
    const isOrganic = molecule.some((atom) => atomicNumbers[atom] === 6);
    return formulaOfMolecule(own) + (isOrganic && heteroatoms.length > 1 ? sites : '');
  });
  const countOf = (name: string): number => names.filter((other) => other === name).length;
  return [...new Set(names)]
    .sort()
    .map((name) => (countOf(name) > 1 ? `${countOf(name)} ${name}` : name))
    .join(' + ');
}
