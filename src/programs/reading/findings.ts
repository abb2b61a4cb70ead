import { findElement } from '../../chemistry/elements.js';
import type { Structure } from '../../chemistry/geometry.js';
import { norm } from '../../chemistry/vectors.js';
import { EMPTY_READING, type Failure, type FailureCause, type Reading } from '../job.js';
import { intensitiesOf, type PrintedLine } from './intensities.js';

/** A reading in the making. */
export type Findings = { -readonly [Key in keyof Reading]: Reading[Key] } & {
  /** The program said that it had finished, with nothing begun after that. */
  ended: boolean;
  /** A reader sets this where the vibrations are not the 3N − 6 or 3N − 5 of free atoms. */
  vibrationCount?: number;
  /** The IR lines of the true vibrations, in any order. They count only if they fit `frequenciesPerCm`. */
  irLines: PrintedLine[];
  /** The job is of a kind that prints no energy. */
  energyOptional?: boolean;
};

export function noFindings(): Findings {
  return { ...EMPTY_READING, ended: false, irLines: [] };
}

/** Keeps the first failure, since later ones follow from it. Only a kill overrules. */
export function fail(found: Findings, cause: FailureCause, words: string, symptom?: string): void {
  if (found.failure !== null && cause !== 'killed') return;
  const detail = words
    .replace(/[^\x20-\x7e]/g, ' ')
    .replace(/ +/g, ' ')
    .replace(/^[ *]+|[ *]+$/g, '');
  found.failure = { cause, detail: detail.slice(0, 300), ...(symptom && { symptom }) };
}

/** Notes one more step of an optimisation. */
export function countGradient(found: Findings): void {
  found.programGradients = (found.programGradients ?? 0) + 1;
}

/** Nothing is a success until the output proves it. `fault` tells of a line that could not be read. */
export function conclude(found: Findings, fault: string | undefined): Reading {
  const flaw = fault ?? vibrationFlaw(found);
  const failure = failureOf(found, flaw);
  const sound = flaw === undefined && failure?.cause !== 'scf';
  const { remarks, programGradients, charge, spinSquared, rmsGradientHartreePerBohr } = found;
  const frequenciesPerCm = (sound && found.frequenciesPerCm?.toSorted((a, b) => a - b)) || null;
  const irIntensitiesKmPerMol = intensitiesOf(frequenciesPerCm ?? [], irLinesOf(found));
  const optional = Object.entries({
    remarks,
    programGradients,
    charge,
    spinSquared,
    rmsGradientHartreePerBohr,
    irIntensitiesKmPerMol,
  });
  return {
    ...Object.fromEntries(optional.filter(([, value]) => value !== undefined)),
    energyHartree: sound ? found.energyHartree : null,
    converged: found.converged,
    failure,
    atoms: found.atoms,
    frequenciesPerCm,
    lowestMode: sound ? found.lowestMode : null,
    programVersion: found.programVersion,
  };
}

/** A reader whose program lists the two side by side may simply set the intensities, in the order of its frequencies. */
function irLinesOf({ frequenciesPerCm, irIntensitiesKmPerMol, irLines }: Findings): PrintedLine[] {
  const lines = irIntensitiesKmPerMol?.map((intensityKmPerMol, i) => ({
    frequencyPerCm: frequenciesPerCm?.[i] ?? NaN,
    intensityKmPerMol,
  }));
  return lines ?? irLines;
}

function failureOf(found: Findings, flaw: string | undefined): Failure | null {
  const { failure, energyHartree, atoms } = found;
  // After these two the last geometry and energy are put to use, so they have to pass the same checks as a success.
  if (failure && failure.cause !== 'max_cycles' && failure.cause !== 'not_a_minimum') return failure;
  if (!found.ended) return { cause: 'truncated', detail: 'the output stops before the end of the job' };
  if (flaw !== undefined) return { cause: 'abort', detail: flaw };
  if (energyHartree === null && !found.energyOptional) return { cause: 'abort', detail: 'the output has no energy' };
  if (energyHartree !== null && atoms && energyHartree < energyFloorHartree(atoms)) {
    return { cause: 'scf', detail: `the SCF diverged to ${energyHartree} Eh` };
  }
  if (failure) return failure;
  if (found.converged === false) return { cause: 'abort', detail: 'the optimisation ended without converging' };
  return null;
}

/** The floor is far below any true energy: an atom of charge Z has about −0.77 Z^(7/3) Eh. */
function energyFloorHartree(atoms: Structure): number {
  return atoms.reduce((sum, { element }) => sum - 10 - 2 * (findElement(element)?.atomicNumber ?? 0) ** (7 / 3), 0);
}

function vibrationFlaw({ atoms, frequenciesPerCm, lowestMode, vibrationCount }: Findings): string | undefined {
  if (atoms === null || frequenciesPerCm === null) return undefined;
  const free = atoms.length === 1 ? [0] : [Math.max(3 * atoms.length - 6, 1), 3 * atoms.length - 5];
  const counts = vibrationCount === undefined ? free : [vibrationCount];
  if (!counts.includes(frequenciesPerCm.length)) {
    return `the output lists ${frequenciesPerCm.length} vibrations where ${counts[0]} are due`;
  }
  if (lowestMode && (lowestMode.length !== atoms.length || lowestMode.every((shift) => norm(shift) === 0))) {
    return 'the lowest mode does not fit the geometry';
  }
  return undefined;
}
