import { isNobleGas } from './elements.js';

// The multiplicity of the ground term of each neutral atom, from H to Rn, a period a line.
const GROUND_STATE_MULTIPLICITIES = [
  ...[2, 1],
  ...[2, 1, 2, 3, 4, 3, 2, 1],
  ...[2, 1, 2, 3, 4, 3, 2, 1],
  ...[2, 1, 2, 3, 4, 7, 6, 5, 4, 3, 2, 1, 2, 3, 4, 3, 2, 1],
  ...[2, 1, 2, 3, 6, 7, 6, 5, 4, 1, 2, 1, 2, 3, 4, 3, 2, 1],
  ...[2, 1, 2, 1, 4, 5, 6, 7, 8, 9, 6, 5, 4, 3, 2, 1, 2, 3, 4, 5, 6, 5, 4, 3, 2, 1, 2, 3, 4, 3, 2, 1],
];

/** A cation with so many electrons has a full d shell, which the neutral atom with as many need not have. */
const FULL_D_SHELLS = [28, 46, 78];

/** Sc to Ni, Y to Pd, La to Pt, and the actinides. */
export function hasOpenInnerShell(atomicNumber: number): boolean {
  const within = (first: number, last: number): boolean => atomicNumber >= first && atomicNumber <= last;
  return within(21, 28) || within(39, 46) || within(57, 78) || atomicNumber >= 89;
}

/** Undefined for an ion with an open d or f shell, whose term does not follow from that of any neutral atom. */
export function groundStateMultiplicity(atomicNumber: number, charge: number): number | undefined {
  const electrons = atomicNumber - charge;
  if (charge === 0) return GROUND_STATE_MULTIPLICITIES.at(atomicNumber - 1);
  if (electrons === 0 || isNobleGas(electrons) || (charge > 0 && FULL_D_SHELLS.includes(electrons))) return 1;
  const isOpen = hasOpenInnerShell(electrons) || (charge > 0 && hasOpenInnerShell(atomicNumber));
  return isOpen ? undefined : GROUND_STATE_MULTIPLICITIES[electrons - 1];
}
