import { hasIsotopes, massesAmuOf } from '../chemistry/isotopes.js';
import { isLinear } from '../chemistry/linearity.js';
import { normalModes } from '../chemistry/normal-modes.js';
import { ANGSTROM_PER_BOHR } from '../chemistry/units.js';
import type { Adapter } from './adapter.js';
import { intensitiesAlong, intensitiesCarriedOver } from './infrared.js';
import type { Job, Reading } from './job.js';

export const LOST_BEND = 'the program lost a bend of this linear structure';

/**
 * The vibrations of a frequency job, from its Hessian wherever those that it printed are not the cluster's. Each
 * program has its own test of linearity, and projects out a true bend where that test fails.
 */
export async function withTrueVibrations(
  adapter: Adapter,
  job: Job,
  folder: string,
  reading: Reading,
): Promise<Reading> {
  const { atoms, frequenciesPerCm, lowestMode } = reading;
  if (!atoms || !frequenciesPerCm || !adapter.followsModes) return reading;
  const { prototype } = job.calculation;
  const linear = isLinear(atoms);
  const miscounted = frequenciesPerCm.length !== 3 * atoms.length - (linear ? 5 : 6);
  const wrongMasses = hasIsotopes(prototype) && !adapter.writesMasses;
  if (!miscounted && !wrongMasses && lowestMode !== null) return reading;
  const hessian = await adapter.readHessian?.(job, folder);
  if (hessian !== undefined) {
    const perSquareAngstrom = hessian.map((row) => row.map((value) => value / ANGSTROM_PER_BOHR ** 2));
    const { displacements, ...modes } = normalModes(atoms, massesAmuOf(prototype), perSquareAngstrom, linear);
    // A method for which the program prints no intensities has no dipole derivatives to trust.
    const derivativesE = reading.irIntensitiesKmPerMol && (await adapter.readDipoleDerivatives?.(job, folder));
    const irIntensitiesKmPerMol = derivativesE
      ? intensitiesAlong(displacements, derivativesE)
      : intensitiesCarriedOver(reading, modes.frequenciesPerCm);
    return { ...reading, ...modes, irIntensitiesKmPerMol };
  }
  if (wrongMasses) {
    const detail = `${adapter.key} left no Hessian, from which the isotopes' frequencies are calculated`;
    const unknown = { frequenciesPerCm: null, irIntensitiesKmPerMol: undefined, lowestMode: null };
    return { ...reading, ...unknown, failure: { cause: 'abort', detail } };
  }
  return miscounted && linear ? { ...reading, remarks: [...(reading.remarks ?? []), LOST_BEND] } : reading;
}
