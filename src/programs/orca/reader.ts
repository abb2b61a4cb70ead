import type { Vector } from '../../chemistry/vectors.js';
import { parseFinite } from '../../formats/numbers.js';
import { wordsOf } from '../../formats/text.js';
import type { Reading } from '../job.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { readNumbersOf } from '../reading/hessians.js';
import { printedLine } from '../reading/intensities.js';
import { scanOutput, Unreadable, type Block, type Rule } from '../reading/scanner.js';
import { afterIndex, atomsAt, number, numbers, setAtoms, skipTo, tableRows, vectors } from '../reading/tables.js';

const COLUMN_NUMBERS = /^(?: +\d+)+$/;
/** ORCA's IR spectrum leaves out the modes below this, and so the imaginary ones. */
const LOWEST_IR_LINE_PER_CM = 1;

export function readOrcaOutput(path: string): Promise<Reading> {
  return scanOutput(path, (found) => [...progressRules(found), ...errorRules(found), ...resultRules(found)]);
}

/** What an error's words show of its reason. */
function symptomOf(words: string): string | undefined {
  if (/not enough memory|increase MaxCore|out of memory/i.test(words)) return 'memory';
  if (/exceeds number of pairs|not enough slots/i.test(words)) return 'processes';
  return /GSTEP|zero distance/i.test(words) ? 'geometry' : undefined;
}

/** Some versions print errors that they then get over. */
function forgiveErrors(found: Findings): void {
  if (found.failure?.cause === 'input' || found.failure?.cause === 'abort') found.failure = null;
}

function progressRules(found: Findings): Rule[] {
  return [
    [/^ +Program Version (\S+)/, ([, version]) => void Object.assign(found, { programVersion: version, ended: false })],
    [
      /^ +(?:\$+ +JOB NUMBER|COMPOUND JOB) +\d/,
      () => void Object.assign(found, { atoms: null, frequenciesPerCm: null, lowestMode: null }),
    ],
    // A Hessian on the way belongs to a geometry that is left behind.
    [
      /^ +\*+ +(?:Geometry Optimization Run|GEOMETRY OPTIMIZATION CYCLE)/,
      () => void Object.assign(found, { converged: false, frequenciesPerCm: null, lowestMode: null }),
    ],
    [/^ +\* +GEOMETRY OPTIMIZATION CYCLE/, () => countGradient(found)],
    [/^ +\*+ +THE OPTIMIZATION HAS CONVERGED/, () => void (found.converged = true)],
    [
      /^ *The (?:TS )?optimization did not converge but reached the maximum/,
      () => {
        forgiveErrors(found);
        fail(found, 'max_cycles', 'the optimization reached the maximum number of cycles');
      },
    ],
    // ORCA ends so when frequencies were to follow an optimisation that ran out of cycles.
    [/^ +ORCA will abort at this point of the run/, () => void (found.ended = true)],
  ];
}

function errorRules(found: Findings): Rule[] {
  return [
    [
      /^ +\* +SCF NOT CONVERGED AFTER.*|\(SCF not fully converged!\)|^ +This (?:SCF-)?wavefunction IS NOT (?:FULLY )?CONVERGED/,
      ([words]) => fail(found, 'scf', words),
    ],
    // An optimisation may go on from a cycle whose SCF nearly converged.
    [/^ +\* +SCF CONVERGED AFTER/, () => void (found.failure?.cause === 'scf' && (found.failure = null))],
    // Neither a normal ending nor a later SCF makes up for this, and no rescue of the SCF would help.
    [/Coupled-Cluster iterations have NOT converged/, ([words]) => fail(found, 'impossible', `the ${words}`)],
    [/^[ !]*INPUT ERROR/, () => fail(found, 'input', 'ORCA refused its input')],
    [/^ *UNRECOGNIZED OR DUPLICATED KEYWORD/, ({ input }) => readBadKeywords(found, input)],
    [
      /^\[file [^\]]*\]: *(\S.*)|^ *(?:Error +\(ORCA\w*\):|ERROR *[:!]+ *\w|Unknown identifier|ORCA finished (?:by|with) (?:an )?error).*/,
      ([line, words]) => fail(found, found.atoms === null ? 'input' : 'abort', words ?? line, symptomOf(line)),
    ],
    // Process 10: Error (ORCA_MDCI): not enough memory to treat a single 4ext-batch
    [
      /Error +\(ORCA\w*\): *[Nn]ot enough memory.*|^There are not enough slots available.*/,
      ([words]) => fail(found, 'abort', words, symptomOf(words)),
    ],
    [
      /^ +\*+ORCA TERMINATED NORMALLY/,
      () => {
        forgiveErrors(found);
        found.ended = true;
      },
    ],
  ];
}

function resultRules(found: Findings): Rule[] {
  let lowestColumn: number | undefined;
  return [
    [/^FINAL SINGLE POINT ENERGY(?: +\(.*?\))? *(\S*)/, ([, energy]) => void (found.energyHartree = number(energy))],
    [/^ +Total Charge +Charge +\.+ +(-?\d+)$/, ([, charge]) => void (found.charge = Number(charge))],
    [/^Expectation value of <S\*\*2> *: *(\S*)/, ([, value]) => void (found.spinSquared = parseFinite(value))],
    // RMS gradient                       ...    0.0004293185
    [
      /^RMS gradient +\.\.\. +(\S+)/,
      ([, rms]) => void (found.converged === null && (found.rmsGradientHartreePerBohr ??= parseFinite(rms))),
    ],
    [/^CARTESIAN COORDINATES \(ANGSTROEM\)/, () => readGeometry(found)],
    [
      /^VIBRATIONAL FREQUENCIES$/,
      function* () {
        lowestColumn = undefined;
        lowestColumn = yield* readFrequencies(found);
      },
    ],
    [/^NORMAL MODES$/, () => (lowestColumn === undefined ? undefined : readMode(found, lowestColumn))],
    [/^IR SPECTRUM$/, () => readIntensities(found)],
  ];
}

//                            INPUT ERROR
//             UNRECOGNIZED OR DUPLICATED KEYWORD(S) IN SIMPLE INPUT LINE
//   GRID4
function* readBadKeywords(found: Findings, heading: string): Block {
  const keywords = yield;
  found.failure = null;
  fail(found, 'input', `${heading}:${keywords}`);
}

//   C     -1.415253    0.230222    0.000000
function* readGeometry(found: Findings): Block {
  const rows = yield* tableRows(/[^-]/, /^$/, (line) => {
    const [label, ...position] = wordsOf(line);
    // `Ir>` has a core potential, `C(1)` belongs to a fragment, and `H:` is a ghost.
    return atomsAt(/^-$|:$/.test(label) ? 'X' : /^[A-Za-z]*/.exec(label)?.[0], numbers(position.join(' ')));
  });
  setAtoms(found, rows.flat());
}

//    5:         0.00 cm**-1
//    6:      -862.04 cm**-1 ***imaginary mode***
/** Gives the number of the lowest vibration. The translations and rotations come first, as exact zeros. */
function* readFrequencies(found: Findings): Block<number | undefined> {
  const all = yield* tableRows(/^ +0:/, /^$/, (line, index) => number(wordsOf(afterIndex(line, index))[0]));
  const linear = all.length === 6 || (all[4] === 0 && all[5] !== 0);
  const vibrations = all.slice(linear ? 5 : 6);
  if (found.atoms && all.length !== 3 * found.atoms.length) throw new Unreadable('a frequency is missing');
  found.frequenciesPerCm = vibrations;
  found.lowestMode = null;
  found.irLines = [];
  return vibrations.length === 0 ? undefined : all.indexOf(Math.min(...vibrations), all.length - vibrations.length);
}

//                   6          7          8
//       0       0.000000  -0.020024   0.000000
function* readMode(found: Findings, column: number): Block {
  const size = 3 * (found.atoms?.length ?? 0);
  for (;;) {
    const place = numbers(yield* skipTo(COLUMN_NUMBERS, 20)).indexOf(column);
    const components: number[] = [];
    for (let row = 0; row < size; row++) {
      const line = row === 0 ? yield* skipTo(/^ +0 +\S*[.*]/) : yield;
      if (place >= 0) components.push(number(wordsOf(afterIndex(line, row))[place]));
    }
    if (place >= 0) return void (found.lowestMode = vectors(components));
  }
}

//  Mode   freq       eps      Int      T**2         TX        TY        TZ
//   8:    340.56   0.001431    7.23  0.001311  ( 0.006262 -0.012657  0.033339)
// Up to ORCA 4 there is neither eps nor Int, and T**2 is in km/mol:
//    6:       458.10   32.254570  (  5.679298  -0.012019   0.000000)
function* readIntensities(found: Findings): Block {
  const unlisted = (found.frequenciesPerCm ?? []).filter((frequency) => frequency < LOWEST_IR_LINE_PER_CM);
  found.irLines = unlisted.map((frequencyPerCm) => ({ frequencyPerCm, intensityKmPerMol: 0 }));
  yield;
  yield;
  let column = 2;
  for (let line = yield; line !== ''; line = yield) {
    const words = wordsOf(line);
    if (words.includes('Int')) column = words.indexOf('Int');
    if (/^\d+:$/.test(words[0])) found.irLines.push(printedLine(words[1], words[column]));
  }
}

/** The derivatives of the dipole moment in ORCA's `.hess` file, in e: x, y and z for each of the 3N coordinates. */
export async function readOrcaDipoleDerivatives(path: string, size: number): Promise<Vector[] | undefined> {
  let section = '';
  const values = await readNumbersOf(path, 3 * size, (line) => {
    if (line.startsWith('$')) section = line;
    return section === '$dipole_derivatives' && /^[^#]*\./.test(line) ? numbers(line) : [];
  });
  return values && vectors(values);
}

/** The matrix in ORCA's `.hess` file, in Eh/bohr². It is written in blocks of a few columns. */
export async function readOrcaHessian(path: string, size: number): Promise<number[][] | undefined> {
  const matrix = Array.from({ length: size }, (): number[] => []);
  let section = '';
  const whole = await readNumbersOf(path, size * size, (line) => {
    if (line.startsWith('$')) section = line;
    if (section !== '$hessian' || !line.includes('.')) return [];
    const [row, ...values] = numbers(line);
    matrix[row]?.push(...values);
    return values;
  });
  return whole && matrix.every((row) => row.length === size) ? matrix : undefined;
}
