// Corrects the rough score by the search's own results, so that it learns what the level of theory favours.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { sum } from '../../chemistry/vectors.js';
import type { Conformer } from './conformer.js';

/** Differences in the rough score are about this much too large. */
const SCORE_WEIGHT = 0.4;
/** By how much the score may err: for one hydrogen bond, for one torsion term, for the shape as a whole, and at random. */
const ERROR_KCAL_MOL = { hydrogenBond: 1.5, torsion: 0.6, shape: 1.5, noise: 0.55, offset: 10 };
/** The root mean square share by which distances differ where the errors of two shapes stop being alike. */
const LENGTH_SCALE = 0.15;
/** A result far above the others only teaches that it is high. */
const HIGHEST_KCAL_MOL = 15;
/** The cost of the fit grows as the cube of this. */
const MOST_RESULTS = 100;

export interface Prediction {
  readonly meanKcalMol: number;
  readonly deviationKcalMol: number;
}

function product(a: ReadonlyMap<number, number>, b: ReadonlyMap<number, number>): number {
  let total = 0;
  for (const [key, value] of a) total += value * (b.get(key) ?? 0);
  return total;
}

/** Linear in the hydrogen bonds and torsions, and a Matérn kernel of order 3/2 in the distances. */
function covariance(a: Conformer, b: Conformer): number {
  let squares = 0;
  for (let pair = 0; pair < a.distances.length; pair++) squares += (a.distances[pair] - b.distances[pair]) ** 2;
  const apart = Math.sqrt((3 * squares) / Math.max(1, a.distances.length)) / LENGTH_SCALE;
  return (
    ERROR_KCAL_MOL.offset ** 2 +
    ERROR_KCAL_MOL.hydrogenBond ** 2 * product(a.hydrogenBonds, b.hydrogenBonds) +
    ERROR_KCAL_MOL.torsion ** 2 * product(a.torsions, b.torsions) +
    ERROR_KCAL_MOL.shape ** 2 * (1 + apart) * Math.exp(-apart)
  );
}

/** A Gaussian process for conformers of one constitution, from results that are lowest first. */
export function energyModel(
  results: readonly { readonly conformer: Conformer; readonly kcalMol: number }[],
): (conformer: Conformer) => Prediction {
  const guess = ({ scoreKcalMol }: Conformer): number => SCORE_WEIGHT * scoreKcalMol;
  if (results.length === 0) return (conformer) => ({ meanKcalMol: guess(conformer), deviationKcalMol: 0 });
  // The lowest are all kept, and the others thinned evenly, since the model must also know what is high.
  const [kept, rest] = [results.slice(0, MOST_RESULTS / 2), results.slice(MOST_RESULTS / 2)];
  const known = [...kept, ...rest.filter((_, rank) => rank % Math.ceil(rest.length / kept.length) === 0)];
  const errors = known.map(
    ({ conformer, kcalMol }) => Math.min(kcalMol, known[0].kcalMol + HIGHEST_KCAL_MOL) - guess(conformer),
  );
  const meanError = sum(errors) / errors.length;
  const covariances = new Matrix(known.length, known.length);
  known.forEach(({ conformer }, row) => {
    for (let column = 0; column <= row; column++) {
      const value = covariance(conformer, known[column].conformer) + (row === column ? ERROR_KCAL_MOL.noise ** 2 : 0);
      covariances.set(row, column, value).set(column, row, value);
    }
  });
  const cholesky = new CholeskyDecomposition(covariances);
  return (conformer) => {
    const own = known.map((each) => covariance(conformer, each.conformer));
    const weights = cholesky.solve(Matrix.columnVector(own)).getColumn(0);
    const explained = sum(weights.map((weight, index) => weight * own[index]));
    return {
      meanKcalMol:
        guess(conformer) + meanError + sum(weights.map((weight, index) => weight * (errors[index] - meanError))),
      deviationKcalMol: Math.sqrt(Math.max(0, covariance(conformer, conformer) - explained)),
    };
  };
}
