import { EigenvalueDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { principalAxes, translate } from './geometry.js';
import { centreOfMass, cross, scale, type Vector } from './vectors.js';

/** √(Eh / (Å² u)) / 2πc */
const PER_CM_PER_ROOT_EIGENVALUE = 2720.2286;

export interface NormalModes {
  /** The frequencies ascend, and imaginary ones are negative. */
  readonly frequenciesPerCm: number[];
  readonly lowestMode: Vector[];
  /** The 3N Cartesian displacements for a unit step along each mass-weighted mode, in u^(-1/2). */
  readonly displacements: number[][];
}

/** The vibrations of two or more atoms, from their Cartesian Hessian in Eh/Å². */
export function normalModes(
  points: readonly Vector[],
  massesAmu: readonly number[],
  hessian: readonly (readonly number[])[],
  linear: boolean,
): NormalModes {
  const size = 3 * points.length;
  const roots = massesAmu.map(Math.sqrt);
  const weighted = new Matrix(
    hessian.map((row, i) =>
      row.map((value, j) => (value + hessian[j][i]) / 2 / roots[Math.floor(i / 3)] / roots[Math.floor(j / 3)]),
    ),
  );
  const centred = translate(points, scale(centreOfMass(points, massesAmu), -1));
  const { axes } = principalAxes(centred, massesAmu);
  const rigid = [
    ...axes.map((axis) => centred.map(() => axis)),
    ...axes.slice(linear ? 1 : 0).map((axis) => centred.map((point) => cross(axis, point))),
  ];
  const columns = Matrix.zeros(size, size);
  rigid.forEach((motion, column) =>
    columns.setColumn(
      column,
      motion.flatMap(({ x, y, z }, i) => [x * roots[i], y * roots[i], z * roots[i]]),
    ),
  );
  const basis = new QrDecomposition(columns).orthogonalMatrix.subMatrix(0, size - 1, rigid.length, size - 1);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    basis.transpose().mmul(weighted).mmul(basis),
    { assumeSymmetric: true },
  );
  const displacements = basis
    .mmul(eigenvectorMatrix)
    .transpose()
    .to2DArray()
    .map((mode) => mode.map((value, i) => value / roots[Math.floor(i / 3)]));
  const [lowest] = displacements;
  return {
    frequenciesPerCm: realEigenvalues.map(
      (value) => Math.sign(value) * Math.sqrt(Math.abs(value)) * PER_CM_PER_ROOT_EIGENVALUE,
    ),
    lowestMode: points.map((_, i) => ({ x: lowest[3 * i], y: lowest[3 * i + 1], z: lowest[3 * i + 2] })),
    displacements,
  };
}
