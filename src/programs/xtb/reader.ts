import { dirname, join } from 'node:path';
import { ANGSTROM_PER_BOHR } from '../../chemistry/units.js';
import { wordsOf } from '../../formats/text.js';
import type { Reading } from '../job.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { readNumbersOf } from '../reading/hessians.js';
import {
  intensitiesOf,
  numberOrNaN,
  printedLine,
  withoutRigidLines,
  type PrintedLine,
} from '../reading/intensities.js';
import { scanOutput, Unreadable, type Block, type Rule } from '../reading/scanner.js';
import { atomsAt, number, numbers, setAtoms, skipTo, tableRows, withoutNearestZero } from '../reading/tables.js';

const STRUCTURE_FAULT =
  /rational function|totally wrong|very short distance|too close|ANC generation|model hessian|topology|EEQ/i;

/** A frequency job prints no geometry. */
export async function readXtbOutput(path: string): Promise<Reading> {
  const reading = await scanOutput(path, rules);
  if (!reading.frequenciesPerCm) return reading;
  // The output has room for intensities below 1000 km/mol only, which a strong hydrogen bond exceeds.
  const lines = await readVibspectrum(join(dirname(path), 'vibspectrum'), reading.frequenciesPerCm.length);
  const irIntensitiesKmPerMol = intensitiesOf(reading.frequenciesPerCm, lines);
  return irIntensitiesKmPerMol ? { ...reading, irIntensitiesKmPerMol } : reading;
}

//      7        a           1539.60       133.54847       YES     YES
async function readVibspectrum(path: string, vibrationCount: number): Promise<PrintedLine[]> {
  const size = 3 * Math.ceil((vibrationCount + 5) / 3);
  const lines: PrintedLine[] = [];
  await readNumbersOf(path, size, (line) => {
    const row = /^ +\d+ +(?:\S+ +)?(-?\d+\.\d\d) +(\S+) +(?:YES|NO|-)/.exec(line);
    return row ? [lines.push(printedLine(row[1], row[2]))] : [];
  });
  return withoutRigidLines(lines, size - vibrationCount);
}

function rules(found: Findings): Rule[] {
  let printedPerCm: number[] = [];
  return [
    //    * xtb version 6.5.1 (unknown) compiled by 'builduser@buildhost' on 2022-12-09
    [/\* xtb version (\S+)/, ([, version]) => void Object.assign(found, { programVersion: version, ended: false })],
    //           | TOTAL ENERGY               -5.070544012921 Eh   |
    [/\| TOTAL ENERGY +(\S*)/, ([, energy]) => void (found.energyHartree = number(energy))],
    //           | GRADIENT NORM               0.000150381921 Eh/α |
    [
      /\| GRADIENT NORM +(\d+\.\d+)/,
      ([, norm]) => {
        const vibrations = found.frequenciesPerCm?.length;
        if (vibrations) found.rmsGradientHartreePerBohr = number(norm) / Math.sqrt(3 * Math.ceil((vibrations + 5) / 3));
      },
    ],
    //          :: total charge             -1.000000000000 e     ::
    [/:: total charge +(-?\d+\.\d+)/, ([, charge]) => void (found.charge = Math.round(number(charge)) + 0)],
    [/A N C O P T|L-ANC optimizer/, () => void (found.converged = false)],
    [
      /\.\.\. CYCLE +\d+ \.\.\./,
      () => {
        found.converged = false;
        countGradient(found);
      },
    ],
    // The optimiser of large systems and of GFN-FF does not print every cycle.
    [
      /GEOMETRY OPTIMIZATION.* (\d+) (?:ITERATIONS|CYCLES)/,
      ([, steps]) => void (found.programGradients = number(steps)),
    ],
    [
      /gradient norm *: *NaN|GRADIENT NORM +NaN/,
      () => fail(found, 'abort', "xtb's gradient is not a number", 'geometry'),
    ],
    [/GEOMETRY OPTIMIZATION CONVERGED/, () => void (found.converged = true)],
    [
      /FAILED TO CONVERGE GEOMETRY OPTIMIZATION/,
      ({ input }) => {
        found.converged = false;
        fail(found, 'max_cycles', input);
      },
    ],
    [/^ final structure:/, () => readGeometry(found)],
    [
      /^ (projected )?vibrational frequencies \(cm/,
      function* ([, projected]) {
        printedPerCm = yield* readFrequencies(found, projected ? 6 : 5);
      },
    ],
    [/^ IR intensities \(km/, () => readIntensities(found, printedPerCm)],
    // xtb only warns of a misspelt option, and would go on without the solvent that was asked for.
    [/^-\d+- .*(Unknown option.*)/, ([, message]) => fail(found, 'input', message)],
    [/^\[ERROR\]/, () => readErrors(found)],
    [
      /^#ERROR!|Error allocating|^Fortran runtime error|^Program received signal SIG(?:ABRT|SEGV|FPE|ILL|BUS)/,
      ({ input }) => fail(found, 'abort', input),
    ],
    [/^normal termination of xtb|^ \* finished run on/, () => void (found.ended = true)],
  ];
}

// 3
//  xtb: 6.5.1 (unknown)
// O           -0.00067383040152       -0.00824717131385       -0.00000000000000
function* readGeometry(found: Findings): Block {
  // The structure comes in the format of the input.
  const count = (yield* skipTo(/^[^=]/)).trim();
  if (count === '$coord') return yield* readCoord(found);
  if (count.startsWith('$')) return;
  yield;
  const rows = yield* tableRows(/\S/, /^$|^ Bond/, (line) =>
    atomsAt(wordsOf(line)[0], wordsOf(line).slice(1).map(number)),
  );
  if (rows.length !== number(count)) throw new Unreadable('atoms are missing');
  setAtoms(found, rows.flat());
}

//         1.84082614226497       -0.04738077743994        0.00000000000000      h
function* readCoord(found: Findings): Block {
  const rows = yield* tableRows(/\S/, /^\$/, (line) => {
    const words = wordsOf(line);
    return atomsAt(
      words[3],
      words.slice(0, 3).map((bohr) => number(bohr) * ANGSTROM_PER_BOHR),
    );
  });
  setAtoms(found, rows.flat());
}

// eigval :       -0.00    -0.00    -0.00     0.00     0.00     0.00
/** Gives all 3N values, in the order of the intensities that follow. */
function* readFrequencies(found: Findings, rigidCount: number): Block<number[]> {
  const rows = yield* tableRows(/^eigval :/, /^(?!eigval :)/, (line) => numbers(line.slice('eigval :'.length)));
  if (rows.flat().length % 3 !== 0) throw new Unreadable('a frequency is missing');
  found.frequenciesPerCm = withoutNearestZero(rows.flat(), rigidCount);
  return rows.flat();
}

//    1: 70.05   2:165.66   3: 33.44   4: 71.00   5: 43.25   6: 92.02   7:******   8:  6.66
function* readIntensities(found: Findings, printedPerCm: readonly number[]): Block {
  const words: string[] = [];
  for (let line = yield; /^ *\d+:/.test(line); line = yield) {
    words.push(...Array.from(line.matchAll(/:(.{6})/g), ([, word]) => word.trim()));
  }
  const lines = printedPerCm.map((frequencyPerCm, i) => ({ frequencyPerCm, intensityKmPerMol: numberOrNaN(words[i]) }));
  found.irLines = withoutRigidLines(lines, lines.length - (found.frequenciesPerCm?.length ?? 0));
}

// -2- xtb_calculator_singlepoint: Electronic structure method terminated
// -1- scf: Self consistent charge iterator did not converge
function* readErrors(found: Findings): Block {
  if (found.failure?.symptom === 'geometry') return;
  fail(found, 'abort', 'xtb stopped on a fatal error');
  const cause = (yield* skipTo(/^-1- /, 30)).slice(4);
  found.failure = null;
  if (/Self consistent charge|SCF not converged/i.test(cause)) fail(found, 'scf', cause);
  else if (STRUCTURE_FAULT.test(cause)) fail(found, 'abort', cause, 'geometry');
  else fail(found, /reading|input|solvent|parameter/i.test(cause) ? 'input' : 'abort', cause);
}

/** The matrix of xtb's `hessian` file, in Eh/bohr², or undefined if the file is damaged. */
export async function readXtbHessian(path: string, size: number): Promise<number[][] | undefined> {
  const values = await readNumbersOf(path, size * size, (line) => (line.startsWith('$') ? [] : numbers(line)));
  return values && Array.from({ length: size }, (_, row) => values.slice(row * size, (row + 1) * size));
}
