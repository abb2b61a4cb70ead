// MOPAC prints no IR intensities. They follow from its "transition dipoles", its modes and the atoms' masses.
import { findElement } from '../../chemistry/elements.js';
import { KM_PER_MOL_PER_SQUARE_E } from '../infrared.js';
import { sum } from '../../chemistry/vectors.js';
import type { Findings } from '../reading/findings.js';
import { numberOrNaN } from '../reading/intensities.js';
import type { Rule } from '../reading/scanner.js';

const DEBYE_PER_E_ANGSTROM = 4.80320471;
/** The modes have four decimals, which leaves the masses that follow from them this uncertain. */
const MASS_TOLERANCE_SHARE = 0.03;
/** The partners of a degenerate mode differ by no more than this. */
const DEGENERATE_PER_CM = 1;

/**
 * The transition dipole is half the change of the dipole moment, in debye, along a Cartesian mode of length 1 Å.
 * `modes` holds the 3N displacements of each vibration once their table has been read.
 */
export function intensityRules(found: Findings, modes: readonly (readonly number[])[]): Rule[] {
  const isotopesAmu = new Map<number, number>();
  let [index, dipoleDebye] = [0, NaN];

  function noteLine(printedMassAmu: number): void {
    const frequencies = found.frequenciesPerCm ?? [];
    const masses = (found.atoms ?? []).map(
      ({ element }, i) => isotopesAmu.get(i) ?? findElement(element)?.massAmu ?? NaN,
    );
    const mode = modes[index] ?? [];
    const squares = masses.map((_, i) => mode[3 * i] ** 2 + mode[3 * i + 1] ** 2 + mode[3 * i + 2] ** 2);
    const weighted = sum(squares.map((square, i) => masses[i] * square));
    // MOPAC's own "reduced mass" is another average, which shows whether these are the masses that it used.
    const ownMassAmu = sum(squares.map((square, i) => masses[i] * ((masses[i] * square) / weighted) ** 2));
    if (!(Math.abs(ownMassAmu / printedMassAmu - 1) < MASS_TOLERANCE_SHARE)) return;
    const derivativeE = (2 * dipoleDebye) / DEBYE_PER_E_ANGSTROM;
    const intensityKmPerMol = (KM_PER_MOL_PER_SQUARE_E * derivativeE ** 2 * sum(squares)) / weighted;
    // Of a degenerate set only the last mode is described.
    for (const frequencyPerCm of frequencies.slice(found.irLines.length, index + 1)) {
      const isPartner = frequencies[index] - frequencyPerCm < DEGENERATE_PER_CM;
      found.irLines.push({ frequencyPerCm, intensityKmPerMol: isPartner ? intensityKmPerMol : NaN });
    }
  }

  return [
    [/CALCULATION RESULTS$/, () => isotopesAmu.clear()],
    //               Atom:    2  H  Default mass  1.0079,  mass used:  2.0141 amu
    [
      /^ +Atom: *(\d+) .* mass used: *(\S+) amu/,
      ([, atom, mass]) => void isotopesAmu.set(Number(atom) - 1, numberOrNaN(mass)),
    ],
    //  VIBRATION          2    2A          ATOM PAIR     ENERGY CONTRIBUTION    RADIAL
    //  TRANSITION DIPOLE   1.2576         O 1 -- H 3         +50.0% ( 71.6%)     96.7%
    //  REDUCED MASS        0.5193
    [/^ VIBRATION *(\d+)/, ([, number]) => void ([index, dipoleDebye] = [Number(number) - 1, NaN])],
    [/^ (?:T-|TRANSITION )DIPOLE *(\S+)/, ([, dipole]) => void (dipoleDebye = numberOrNaN(dipole))],
    [/^ RED(?:\.|UCED) MASS *(\S+)/, ([, mass]) => noteLine(numberOrNaN(mass))],
  ];
}
