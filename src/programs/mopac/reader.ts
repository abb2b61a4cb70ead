import { ANGSTROM_PER_BOHR, KCAL_MOL_PER_HARTREE } from '../../chemistry/units.js';
import { wordsOf } from '../../formats/text.js';
import type { Reading } from '../job.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { numberOrNaN } from '../reading/intensities.js';
import { scanOutput, Unreadable, type Block, type Rule } from '../reading/scanner.js';
import { afterIndex, atomsAt, number, numbers, setAtoms, skipTo, tableRows, vectors } from '../reading/tables.js';
import { intensityRules } from './intensity-reader.js';

/** MOPAC's own default criterion, in kcal/mol/Å. */
const CONVERGED_GRADIENT = 1;
/** How the default optimiser gives up on a structure whose Hessian it cannot use. */
const EF_BREAKDOWN = /\bin (?:EF|FORMD|UPDHES)\b|force constant is exactly zero/i;
const NUMBERED_ROW = /^\s*\d+\s/;
/** Where the orbitals happen to number 3N, as in HCN, MOPAC labels the rows of its modes `x  H    1`. */
const ROW_OF_MODES = /^\s*(?:\d+|[xyz] +[A-Za-z]+ *\d+)\s/;

export function readMopacOutput(path: string): Promise<Reading> {
  return scanOutput(path, (found) => [...progressRules(found), ...resultRules(found)]);
}

function progressRules(found: Findings): Rule[] {
  let stalled: string | undefined;
  return [
    //  **    MOPAC v22.0.6    **        ** Site#: 6541   For non-commercial use only   Version 16.093M 64BITS**
    [/^ \*\*.*(?:MOPAC v|Version:? +)(\d[\w.]*)/, ([, version]) => void (found.programVersion ??= version)],
    [
      /CALCULATION RESULTS$/,
      () => void Object.assign(found, { atoms: null, frequenciesPerCm: null, lowestMode: null, ended: false }),
    ],
    [/^ CYCLE:|Geometry optimization using/, () => void (found.converged = false)],
    [/^ CYCLE:/, () => countGradient(found)],
    [
      /GEOMETRY OPTIMI[SZ]ED USING|TEST (?:WAS )?SATISFIED IN|^ {5}\S.* TEST WAS SATISFIED|GRADIENTS WERE INITIALLY ACCEPTABLY|^ {5}GRADIENT TEST PASSED/,
      () => void (found.converged = true),
    ],
    // An optimiser that gives up is still announced as having optimised, so the gradient has to decide.
    [
      /TRUST RADIUS NOW LESS THAN|LINE MINIMIZATION FAILED TWICE|HEAT OF FORMATION IS STATIONARY|NO POINT LOWER IN ENERGY|GRADIENT TEST NOT PASSED/,
      ({ input }) => void (stalled = input),
    ],
    [
      /^ +GRADIENT NORM {2,}= *(\S+)/,
      ([, gradient]) => {
        if (stalled === undefined) return;
        found.converged = number(gradient) < CONVERGED_GRADIENT;
        if (!found.converged) fail(found, 'max_cycles', stalled, 'stalled');
      },
    ],
    [
      /EXCESS NUMBER OF OPTIMIZATION CYCLES|NOT ENOUGH TIME FOR ANOTHER CYCLE/,
      ({ input }) => {
        found.converged = false;
        fail(found, 'max_cycles', input);
      },
    ],
    [/(?:UNABLE|FAILED) TO ACHIEVE (?:SELF-CONSISTENC|SCF)/, ({ input }) => fail(found, 'scf', input)],
    [/^ \* +Error and normal termination messages/, () => readMessages(found)],
    [
      /^ +(?:UNRECOGNIZED KEY-WORDS|ATOMS +\d+ AND +\d+ ARE SEPARATED BY)/,
      ({ input }) => {
        if (input.includes('ATOMS') && found.energyHartree === null) found.converged ??= false;
        fail(found, 'input', input, input.includes('ATOMS') ? 'geometry' : undefined);
      },
    ],
    [/== MOPAC DONE ==/, () => void (found.ended = true)],
  ];
}

function resultRules(found: Findings): Rule[] {
  const modes: number[][] = [];
  const setEnergy = ([, heat]: RegExpExecArray): void => {
    found.energyHartree = number(heat) / KCAL_MOL_PER_HARTREE;
  };
  return [
    //  CYCLE:     2 TIME:   0.000 TIME LEFT:  2.00D  GRAD.:     6.659 HEAT: -57.74774
    //           FINAL HEAT OF FORMATION =        -57.79954 KCAL/MOL =    -241.83326 KJ/MOL
    [/(?:^ CYCLE:.* HEAT:|^ +(?:FINAL |CURRENT (?:BEST )?VALUE OF )?HEAT OF FORMATION +=) *(\S*)/, setEnergy],
    [/^ +(?:CARTESIAN COORDINATES|ORIENTATION OF MOLECULE IN FORCE CALCULATION)$/, () => readGeometry(found)],
    [/^ \* +CHARGE ON SYSTEM = *([+-]?\d+)/, ([, charge]) => void (found.charge = number(charge))],
    //           (S**2)  =     0.753214
    [/^ +\(S\*\*2\) += *(\d+\.\d+)/, ([, value]) => void (found.spinSquared = number(value))],
    // Only FORCE prints its gradient with a single blank before the sign.
    [
      /^ +GRADIENT NORM = *(\d+\.\d+)$/,
      ([, norm]) => {
        if (found.atoms === null) return;
        const hartreePerBohr = (number(norm) / KCAL_MOL_PER_HARTREE) * ANGSTROM_PER_BOHR;
        found.rmsGradientHartreePerBohr = hartreePerBohr / Math.sqrt(3 * found.atoms.length);
      },
    ],
    [/^ +CURRENT VALUE OF GEOMETRY/, () => readUnfinishedGeometry(found)],
    [/^ +NORMAL COORDINATE ANALYSIS/, () => readModes(found, modes)],
    ...intensityRules(found, modes),
  ];
}

//     1         O          0.0000      0.0000      0.0000
function* readGeometry(found: Findings): Block {
  const rows = yield* tableRows(NUMBERED_ROW, /^$/, (line, index) => {
    const [, symbol, position] = /^\s*([A-Za-z]*)(?:\(.*\))?(.*)/.exec(afterIndex(line, index + 1)) ?? [];
    return atomsAt(symbol, numbers(position).slice(0, 3));
  });
  setAtoms(found, rows.flat());
}

//   H     0.95028106 +1   0.01505375 +1  -0.00000000 +1
function* readUnfinishedGeometry(found: Findings): Block {
  const rows = yield* tableRows(/^ +[A-Za-z]{1,2}\S* +-?\d+\.\d+ +[+-]?\d /, /^$/, wordsOf);
  // An input in internal coordinates comes back with three columns of atom numbers, which leaves no geometry to read.
  if (rows.some((row) => row.length > 8)) found.atoms = null;
  else
    setAtoms(
      found,
      rows.flatMap(([label, x, , y, , z]) => atomsAt(/^[A-Za-z]*/.exec(label)?.[0], [x, y, z].map(number))),
    );
}

//    Root No.       1         2
//                  1 A1      2 A1
//                 1397.9    2810.2
//            1    0.0000   -0.0593
function* readModes(found: Findings, modes: number[][]): Block {
  modes.length = 0;
  found.irLines = [];
  const frequencies: number[] = [];
  let lowest: number[] | undefined;
  for (let line = yield* skipTo(/\S/); !/MASS-WEIGHTED COORDINATE ANALYSIS/.test(line); line = yield* skipTo(/\S/)) {
    if (!/^ +Root No\./i.test(line)) throw new Unreadable('a table of modes is missing');
    const columns = numbers(yield* skipTo(/\.\d|\*\*/));
    if (columns.length !== wordsOf(line).length - 2) throw new Unreadable('a frequency is missing');
    frequencies.push(...columns);
    const rows = yield* tableRows(ROW_OF_MODES, /^$/, (row, index) => wordsOf(afterLabel(row, index)));
    lowest ??= rows.map((row) => numbers(row.join(' '))[0]);
    modes.push(...columns.map((_, column) => rows.map((row) => numberOrNaN(row[column]))));
  }
  found.frequenciesPerCm = frequencies;
  found.lowestMode = vectors(lowest ?? []);
}

function afterLabel(row: string, index: number): string {
  const [label, axis, atom] = /^\s*([xyz]) +[A-Za-z]+ *(\d+)/.exec(row) ?? [];
  if (label === undefined) return afterIndex(row, index + 1);
  if (3 * (Number(atom) - 1) + 'xyz'.indexOf(axis) !== index) throw new Unreadable(`row ${index + 1} is missing`);
  return row.slice(label.length);
}

//  * UNRECOGNIZED KEY-WORDS: (FOO)       *
//  * JOB ENDED NORMALLY                  *
function* readMessages(found: Findings): Block {
  const lines = yield* tableRows(/[A-Za-z]/, /^ \*\*|^$/, (line) => line);
  const messages = lines.filter((line) => /[A-Za-z]/.test(line) && !line.includes('JOB ENDED NORMALLY'));
  // The box holds warnings too, and a job that delivered its result had no more than those.
  if (messages.length === 0 || found.converged || found.frequenciesPerCm) return;
  if (messages.some((message) => EF_BREAKDOWN.test(message))) fail(found, 'abort', messages[0], 'geometry');
  else fail(found, found.energyHartree === null ? 'input' : 'abort', messages[0]);
}
