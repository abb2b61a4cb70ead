import type { Atom, Structure } from '../../chemistry/geometry.js';
import { monomersOf, prototypeAtoms, type Prototype } from '../../chemistry/prototype.js';
import type { Vector } from '../../chemistry/vectors.js';
import { UserError } from '../../system/errors.js';
import { EMPTY_READING, type Calculation, type Job, type Reading } from '../job.js';
import { methodOf } from './methods.js';
import { minimiserFor } from './minimiser.js';
import { surfaceOf } from './surface.js';
import { untangle } from './untangle.js';
import { vibrationsOf } from './vibrations.js';

/** One cycle of `max_opt`. A step of a force field is far cheaper, and gains far less, than one of a quantum method. */
const STEPS_PER_CYCLE = 200;
/** Root mean square gradients, in the force field's units. */
const TOLERANCE = { tight: 1e-8, loose: 1e-3 };

export interface Relaxed {
  readonly atoms: Atom[];
  readonly energyHartree: number;
  readonly converged: boolean;
  readonly gradients: number;
}

/** A force field, set up for one composition. Keep it for many structures. */
export interface Model {
  /** A loose relaxation takes about half of the gradients, and is good enough to rank structures. */
  relax(atoms: Structure, options?: { readonly loose?: boolean }): Relaxed;
}

/** Says what is wrong with the method line, or with the composition under that method. */
export function checkBuiltin(calculation: Calculation): string | undefined {
  try {
    methodOf(calculation);
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message;
    throw error;
  }
}

/** The prototype with radii at which monomers that touch are about as far apart as the method would have them. */
export function contactPrototype(calculation: Calculation): Prototype {
  const method = methodOf(calculation);
  return calculation.prototype.map(({ fragment, ...component }) => {
    const atoms = fragment.atoms.map((atom) => ({
      ...atom,
      radiusAngstrom: method.contactRadiusAngstrom(atom, fragment),
    }));
    return { ...component, fragment: { ...fragment, atoms, extraRadiusAngstrom: 0 } };
  });
}

function withPositions(atoms: Structure, positions: readonly Vector[]): Atom[] {
  return positions.map(({ x, y, z }, index) => ({ element: atoms[index].element, x, y, z }));
}

export function modelFor(calculation: Calculation): Model {
  const field = methodOf(calculation).forceField();
  const surface = surfaceOf(field);
  const minimise = minimiserFor(surface);
  const contacts = contactPrototype(calculation);
  const layout = {
    monomerOfAtom: monomersOf(contacts).flatMap(({ fragment }, monomer) => fragment.atoms.map(() => monomer)),
    radiiAngstrom: prototypeAtoms(contacts).map((atom) => atom.radiusAngstrom),
  };
  return {
    relax(atoms, { loose = false } = {}) {
      const state = surface.stateOf(untangle(atoms, layout));
      const tolerance = loose ? TOLERANCE.loose : TOLERANCE.tight;
      const { energy, converged, gradients } = minimise(state, tolerance, calculation.maxOpt * STEPS_PER_CYCLE);
      const energyHartree = energy * field.energyUnitHartree;
      return { atoms: withPositions(atoms, surface.atomsOf(state)), energyHartree, converged, gradients };
    },
  };
}

type BuiltinReading = Reading & { readonly gradients: number };

function overlapFailure(gradients: number): BuiltinReading {
  const detail = 'the energy is not finite: atoms lie on top of each other';
  return { ...EMPTY_READING, failure: { cause: 'abort', detail }, gradients };
}

function optimise({ atoms, calculation }: Job): BuiltinReading {
  const relaxed = modelFor(calculation).relax(atoms);
  if (!Number.isFinite(relaxed.energyHartree)) return overlapFailure(relaxed.gradients);
  const detail = `no minimum within ${calculation.maxOpt} cycles of ${STEPS_PER_CYCLE} steps`;
  return { ...EMPTY_READING, ...relaxed, failure: relaxed.converged ? null : { cause: 'max_cycles', detail } };
}

/** The energy, and for a Freq the vibrations too. */
function atGeometry({ kind, atoms, calculation }: Job): BuiltinReading {
  const field = methodOf(calculation).forceField();
  const surface = surfaceOf(field);
  const state = surface.stateOf(atoms);
  const energyHartree = surface.evaluate(state, new Float64Array(surface.stepLength)) * field.energyUnitHartree;
  if (!Number.isFinite(energyHartree)) return overlapFailure(1);
  const snapped = withPositions(atoms, surface.atomsOf(state));
  if (kind === 'SinglePoint') return { ...EMPTY_READING, energyHartree, atoms: snapped, gradients: 1 };
  const vibrations = vibrationsOf(field, surface, state);
  return { ...EMPTY_READING, ...vibrations, energyHartree, atoms: snapped, gradients: vibrations.gradients + 1 };
}

/** A ReOpt is an Opt that goes on from where the last one ended. */
export function runBuiltinJob(job: Job): BuiltinReading {
  return job.kind === 'Freq' || job.kind === 'SinglePoint' ? atGeometry(job) : optimise(job);
}
