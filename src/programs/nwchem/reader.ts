import { ANGSTROM_PER_BOHR } from '../../chemistry/units.js';
import { sum, type Vector } from '../../chemistry/vectors.js';
import { wordsOf } from '../../formats/text.js';
import type { Reading } from '../job.js';
import { fail, type Findings } from '../reading/findings.js';
import { readNumbersOf } from '../reading/hessians.js';
import { printedLine, withoutRigidLines, type PrintedLine } from '../reading/intensities.js';
import { scanOutput, Unreadable, type Block, type Rule } from '../reading/scanner.js';
import { afterIndex, atomsAt, number, numbers, setAtoms, skipTo, tableRows, vectors } from '../reading/tables.js';

/** What the projection leaves of a translation or rotation. */
const RIGID_PER_CM = 0.5;

export function readNwchemOutput(path: string): Promise<Reading> {
  return scanOutput(path, (found) => [...progressRules(found), ...resultRules(found)]);
}

function progressRules(found: Findings): Rule[] {
  let lastMessage = 'NWChem stopped on an error';
  return [
    [
      /Chemistry Package \(NWChem\) +(\S+)/,
      ([, version]) => void Object.assign(found, { programVersion: version, ended: false }),
    ],
    [
      /^ +NWChem Geometry Optimization$/,
      () => void Object.assign(found, { converged: false, frequenciesPerCm: null, lowestMode: null }),
    ],
    //   @    2      -1.16681198  5.0D-10  0.00001  0.00000  0.00007  0.00012      1.1
    [/^@ +(\d+) /, ([, step]) => void (found.programGradients = number(step) + 1)],
    [/^ +Optimization converged$/, () => void (found.converged = true)],
    [/^ Failed to converge in maximum number of steps/, ({ input }) => fail(found, 'max_cycles', input)],
    [/^ +Calculation failed to converge/, ({ input }) => fail(found, 'scf', input)],
    // NWChem goes on to print the energy of the last iteration.
    [
      /^ +\*+maximum iterations exceeded\*/,
      () => fail(found, 'abort', 'the coupled-cluster iterations did not converge'),
    ],
    // An error's own words come first, with a code after them.
    //  xc_input: invalid format                   0
    //   current input line :
    [/^ {1,2}[A-Za-z].{0,100}\S {2,}-?\d+$/, ({ input }) => void (lastMessage = input.replace(/ +-?\d+$/, ''))],
    [
      /^ +current input line :/,
      () => {
        const symptom = /too close|geom_verify|linear dependen/i.test(lastMessage) ? 'geometry' : undefined;
        fail(found, found.energyHartree === null ? 'input' : 'abort', lastMessage, symptom);
        found.ended = true;
      },
    ],
    [/^Program received signal SIG(?:ABRT|SEGV|FPE|ILL|BUS)/, ({ input }) => fail(found, 'abort', input)],
    [
      /^mpi(?:run|exec) (?:has detected|was unable)|^There are not enough slots/,
      ({ input }) => fail(found, 'abort', input),
    ],
    [/^ Total times +cpu:/, () => void (found.ended = true)],
  ];
}

function resultRules(found: Findings): Rule[] {
  // A Hessian or gradient by finite differences starts at the geometry itself. Every later energy is of a displaced one.
  let fieldsInDifferences: number | undefined;
  let inHessian = false;
  const isDisplaced = (): boolean => (fieldsInDifferences ?? 0) > 1;
  return [
    [/^ +NWChem Numerical Gradients Module/, () => void (fieldsInDifferences ??= 0)],
    [/^ +NWChem Finite-difference Hessian/, () => void ([fieldsInDifferences, inHessian] = [0, true])],
    [/^ +NWChem Input Module|^ +Step +\d+$/, () => void ([fieldsInDifferences, inHessian] = [undefined, false])],
    //          Total DFT energy =      -75.957701275359
    //           Total DFT+MP2 energy            -1.166506829112
    //  CCSD(T) total energy / hartree       =       -75.0177604
    [
      /^ +(?:Total (SCF|DFT|DFT\+MP2|MP2|CCSD|CCSD\(T\)|PSPW) energy(?: *[=:]|(?= {3}))|\S+(?<!\]) total energy \/ hartree +=) *(\S*)/,
      ([, theory, energy]) => {
        if (fieldsInDifferences !== undefined && (theory === 'SCF' || theory === 'DFT')) fieldsInDifferences++;
        return !isDisplaced() && void (found.energyHartree = number(energy));
      },
    ],
    [/^ +\S+ ENERGY GRADIENTS$/, () => !inHessian && readGradient(found)],
    //           Charge           :     1           in DFT
    //   charge          =   1.00                   in Hartree-Fock
    [/^ +(?:Charge {5,}:|charge {5,}=) +(-?[\d.]+)$/, ([, charge]) => void (found.charge = number(charge) + 0)],
    //       <S2> =      0.7521 (Exact =     0.7500)
    [/^ +<S\^?2> = +(\d+\.\d+)/, ([, value]) => !isDisplaced() && void (found.spinSquared = number(value))],
    [/^ Output coordinates in (\S+) +\(scale by +(\S+)/, ([, unit, scale]) => readGeometry(found, unit, scale)],
    [/^ +\(Projected Frequencies expressed in cm-1\)/, () => readModes(found)],
    [/^ Normal Eigenvalue \|\| +Projected Infra Red Intensities/, () => readIntensities(found)],
  ];
}

//     1 O                    8.0000     0.04412366    -0.00113110     0.20509968
function* readGeometry(found: Findings, unit: string, bohrPerUnit: string): Block {
  const angstromPerUnit = unit === 'angstroms' ? 1 : number(bohrPerUnit) * ANGSTROM_PER_BOHR;
  const rows = yield* tableRows(/^ +1 /, /^$/, (line, index) => {
    const [tag, ...rest] = wordsOf(afterIndex(line, index + 1));
    const position = numbers(rest.slice(1).join(' ')).map((value) => value * angstromPerUnit);
    return atomsAt(/^(?:bq|x(?!e))/i.test(tag ?? '') ? 'X' : /^[A-Za-z]*/.exec(tag ?? '')?.[0], position);
  });
  setAtoms(found, rows.flat());
}

//    1 H       0.000000   0.000000   0.000000    0.000000   0.000000  -0.014721
function* readGradient(found: Findings): Block {
  const rows = yield* tableRows(/^ +1 /, /^$/, (line) => numbers(line.replace(/^ *\d+ +\S+/, '')).slice(-3));
  const components = rows.flat();
  found.rmsGradientHartreePerBohr = Math.sqrt(sum(components.map((value) => value ** 2)) / components.length);
}

//  P.Frequency       -0.00       -0.00        0.00        0.00        0.00        0.00
//            1     0.00128     0.00255    -0.00073    -0.01168     0.23926    -0.01268
function* readModes(found: Findings): Block {
  const atomCount = found.atoms?.length ?? 0;
  const frequencies: number[] = [];
  const modes: number[][] = [];
  while (frequencies.length < 3 * atomCount) {
    const columns = numbers((yield* skipTo(/^ P\.Frequency/)).slice(12));
    const rows = yield* tableRows(/^ +1 /, /^$/, (line, index) => numbers(afterIndex(line, index + 1)));
    if (columns.length === 0 || rows.some((row) => row.length !== columns.length))
      throw new Unreadable('a column is missing');
    // They ascend, so the lowest vibration is among the first seven.
    if (modes.length < 7) modes.push(...columns.map((_, column) => rows.map((row) => row[column])));
    frequencies.push(...columns);
  }
  const nearestZero = [...frequencies.keys()].sort((a, b) => Math.abs(frequencies[a]) - Math.abs(frequencies[b]));
  const linear = atomCount === 2 || Math.abs(frequencies[nearestZero[5]]) > RIGID_PER_CM;
  const vibrations = nearestZero.slice(linear ? 5 : 6).sort((a, b) => a - b);
  found.frequenciesPerCm = vibrations.map((index) => frequencies[index]);
  found.irLines = [];
  found.lowestMode = vibrations.length > 0 ? vectors(modes[vibrations[0]] ?? []) : null;
}

//   Mode   [cm**-1]  || [atomic units] [(debye/angs)**2] [(KM/mol)] [arbitrary]
//     7     1814.600 ||    0.077588           1.790        75.636      10.805
function* readIntensities(found: Findings): Block {
  yield;
  yield;
  const lines: PrintedLine[] = [];
  for (let line = yield; line.includes('||'); line = yield) {
    const words = wordsOf(line);
    lines.push(printedLine(words[1], words.length === 7 ? words[5] : undefined));
  }
  found.irLines = withoutRigidLines(lines, lines.length - (found.frequenciesPerCm?.length ?? 0));
}

/** The derivatives of the dipole moment in NWChem's `.fd_ddipole` file, in e: x, y and z for each of the 3N coordinates. */
export async function readNwchemDipoleDerivatives(path: string, size: number): Promise<Vector[] | undefined> {
  const values = await readNumbersOf(path, 3 * size, numbers);
  return values && vectors(values);
}

/** The lower triangle in NWChem's `.hess` file, as a whole matrix in Eh/bohr². */
export async function readNwchemHessian(path: string, size: number): Promise<number[][] | undefined> {
  const values = await readNumbersOf(path, (size * (size + 1)) / 2, numbers);
  const indices = [...Array(size).keys()];
  const at = (row: number, column: number): number => (row * (row + 1)) / 2 + column;
  return values && indices.map((i) => indices.map((j) => values[at(Math.max(i, j), Math.min(i, j))]));
}
