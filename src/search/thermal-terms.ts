import type { Structure } from '../chemistry/geometry.js';
import { massesAmuOf } from '../chemistry/isotopes.js';
import { pointGroup, SYMMETRY_TOLERANCE_ANGSTROM, type PointGroup } from '../chemistry/symmetry.js';
import { thermalCorrections, type ThermalCorrections } from '../chemistry/thermochemistry.js';
import { distance } from '../chemistry/vectors.js';
import type { StationaryPoint } from '../genetics/candidate.js';
import type { Calculation } from '../programs/job.js';
import { LOST_BEND } from '../programs/vibrations.js';

export interface ThermalTerms {
  readonly symmetry: PointGroup;
  /** The corrections are null where any of the structure's frequencies is unknown. */
  readonly thermal: ThermalCorrections | null;
}

/** A structure's energy, enthalpy and free energy. The last two are null where it has no thermal terms. */
export interface Energies {
  readonly name: string;
  readonly energyHartree: number;
  readonly enthalpyHartree: number | null;
  readonly freeEnergyHartree: number | null;
}

type System = Pick<Calculation, 'prototype' | 'multiplicity'>;

/** A stage that ranks by free energy asks again at every step, and a point group takes long to find. */
const known = new WeakMap<StationaryPoint, { conditions: string; terms: ThermalTerms }>();

/** Bare atoms may be in a model's reduced units, where 0.1 is a tenth of a bond, so the tolerance follows the bonds. */
function toleranceForAtoms(atoms: Structure): number {
  let shortest = Infinity;
  for (let i = 1; i < atoms.length; i++) {
    for (let j = 0; j < i; j++) shortest = Math.min(shortest, distance(atoms[i], atoms[j]));
  }
  return Math.min(SYMMETRY_TOLERANCE_ANGSTROM, 0.03 * shortest);
}

export function thermalTermsOf(point: StationaryPoint, system: System, temperatureKelvin: number): ThermalTerms {
  const { prototype, multiplicity } = system;
  const massesAmu = massesAmuOf(prototype);
  const conditions = [temperatureKelvin, multiplicity, ...massesAmu].join();
  const earlier = known.get(point);
  if (earlier?.conditions === conditions) return earlier.terms;
  const { atoms } = point;
  const bareAtoms = prototype.every(({ fragment }) => fragment.atoms.length === 1);
  // No operation exchanges two isotopes, so HDO has the symmetry number 1.
  const nuclei = atoms.map((atom, index) => ({ ...atom, element: `${atom.element}${massesAmu[index]}` }));
  const symmetry = pointGroup(nuclei, bareAtoms ? toleranceForAtoms(atoms) : SYMMETRY_TOLERANCE_ANGSTROM);
  const frequenciesPerCm = atoms.length === 1 ? [] : point.frequenciesPerCm;
  const thermal =
    frequenciesPerCm !== null && !point.remarks?.includes(LOST_BEND)
      ? thermalCorrections({ atoms, massesAmu, frequenciesPerCm, symmetry, multiplicity }, temperatureKelvin)
      : null;
  known.set(point, { conditions, terms: { symmetry, thermal } });
  return { symmetry, thermal };
}

export function energiesOf(point: StationaryPoint, system: System, temperatureKelvin: number): Energies {
  const { name, energyHartree } = point;
  const { thermal } = thermalTermsOf(point, system, temperatureKelvin);
  return {
    ...{ name, energyHartree },
    enthalpyHartree: thermal && energyHartree + thermal.enthalpyHartree,
    freeEnergyHartree: thermal && energyHartree + thermal.freeEnergyHartree,
  };
}
