import type { Atom } from '../../chemistry/geometry.js';
import { distance, type Vector } from '../../chemistry/vectors.js';
import { parseFinite } from '../../formats/numbers.js';
import { wordsOf } from '../../formats/text.js';
import { EMPTY_READING } from '../job.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { numberOrNaN, withoutRigidLines } from '../reading/intensities.js';
import { Unreadable, type Block, type Rule } from '../reading/scanner.js';
import { afterIndex, atomsAt, number, numbers, setAtoms, skipTo, tableRows, vector } from '../reading/tables.js';

/** A rescanned frequency replaces all within this of its old value, and so those of degenerate modes. */
const SAME_FREQUENCY_PER_CM = 0.01;
/** The `ATOMS` table has four decimals. */
const ROUNDING_ANGSTROM = 2e-4;

interface Mode {
  frequencyPerCm: number;
  readonly shifts: Vector[];
}

/** An output holds a run for each element, then the main run. Each ends with a copy of the log of all so far. */
interface Run {
  /** Only the main run has a type. */
  type: string | undefined;
  inLog: boolean;
  scfFault: string | undefined;
  inModes: boolean;
  scanning: boolean;
  modes: Mode[];
}

function newRun(): Run {
  return { type: undefined, inLog: false, scfFault: undefined, inModes: false, scanning: false, modes: [] };
}

//  Total S2 (S squared)                  0.75000             0.75923
export function spinRule(found: Findings): Rule {
  return [/^ Total S2 \(S squared\) +\S+ +(\S+)/, ([, value]) => void (found.spinSquared = parseFinite(value))];
}

/** The rules for the output of ADF up to 2019. */
export function classicAdfRules(found: Findings): Rule[] {
  const run = newRun();
  const outsideLog = ([pattern, read, manner]: Rule): Rule => [
    pattern,
    (...line) => !run.inLog && read(...line),
    manner,
  ];
  return [
    //  ADF 2013.01  RunTime: Feb19-2014 13:13:51  Nodes: 1  Procs: 1
    [
      /^ ADF (\S+).* RunTime:/,
      ([, version]) => {
        Object.assign(found, EMPTY_READING, { programVersion: version, ended: false, energyOptional: false });
        found.charge = found.spinSquared = undefined;
        found.irLines = [];
        Object.assign(run, newRun());
      },
    ],
    [/^ *\(LOGFILE\)/, () => void (run.inLog = true)],
    [/^ +Coordinates(?: in Geometry Cycle \d+)?$/, () => readLoggedGeometry(found)],
    ...[...progressRules(found, run), ...resultRules(found, run), ...scanRules(found, run)].map(outsideLog),
  ];
}

function progressRules(found: Findings, run: Run): Rule[] {
  const failure = (words: string): void => {
    if (run.scfFault) return fail(found, 'scf', run.scfFault);
    if (/GEOMETRY (?:DID )?NOT CONVERGE/i.test(words)) return fail(found, 'max_cycles', words);
    fail(found, found.atoms === null || /UNRECOGNIZED|input|\bkey/i.test(words) ? 'input' : 'abort', words);
  };
  return [
    [
      /^ +\* +R U N +T Y P E : (.*\w)/,
      ([, type]) => {
        run.type = type;
        if (/OPTIMIZATION|TRANSITION STATE/.test(type)) found.converged = false;
        found.energyOptional = type === 'FREQUENCIES';
      },
    ],
    [/^ *Geometry Convergence after Step.* \*\* CONVERGED|^ +Geometry CONVERGED/, () => void (found.converged = true)],
    [/^ *Geometry Convergence (?:after Step|Tests)/, () => countGradient(found)],
    [/^ *SCF (?:MODERATELY )?CONVERGED/, () => void (run.scfFault = undefined)],
    [/^ *(?:WARNING: *)?SCF NOT (?:\w+ )?CONVERGED/, ({ input }) => void (run.scfFault = input)],
    [/^ *ERROR(?: DETECTED)?: *(\S.*)/, ([, words]) => failure(words)],
    [
      /^ *ADF EXIT called/,
      function* () {
        failure(yield* skipTo(/\S/));
        found.ended = true;
      },
    ],
    [
      /^ *NORMAL TERMINATION/,
      () => {
        found.ended = run.type !== undefined;
        if (!found.ended) return;
        if (run.scfFault) fail(found, 'scf', run.scfFault);
        if (found.converged === false) fail(found, 'max_cycles', 'the geometry did not converge');
      },
    ],
  ];
}

function resultRules(found: Findings, run: Run): Rule[] {
  return [
    [/^ Net Charge: +(\S+) \(Nuclei/, ([, charge]) => void (found.charge = parseFinite(charge))],
    spinRule(found),
    // Total Bonding Energy:          -5.162950442213475       -140.4910     -3239.80    -13555.32
    [/^ *Total Bonding Energy: *(\S*)/, ([, energy]) => void (found.energyHartree = number(energy))],
    //     1  C               0.0000    0.0000    0.0000      6.00      6.00       12.0000
    [
      /^ ATOMS$/,
      (_, previousLine) => run.type !== undefined && !previousLine && !found.atoms && readGeometry(found, 0),
    ],
    //      1 C      -2.337147    1.351266    0.000000      -1.236765    0.715059    0.000000
    [/^ Coordinates \(Cartesian\)$/, () => !run.scanning && readGeometry(found, 3)],
    [/^ Vibrations and Normal Modes/, () => void (run.scanning || Object.assign(run, { inModes: true, modes: [] }))],
    [/^ +-{24}(?: +-{24}){0,2}$/, (_, heading) => run.inModes && readModes(run, heading), 'cumulative'],
    [/^ List of All Frequencies:/, () => !run.scanning && readFrequencies(found, run)],
  ];
}

/** ScanFreq calculates some frequencies again, and prints the old and the new value side by side. */
function scanRules(found: Findings, run: Run): Rule[] {
  const replaced = new Set<Mode | number>();
  const replace = (old: number, now: number): void => {
    const next = (value: number, key: Mode | number): number => {
      if (replaced.has(key) || Math.abs(value - old) > SAME_FREQUENCY_PER_CM) return value;
      replaced.add(key);
      return now;
    };
    found.frequenciesPerCm = found.frequenciesPerCm?.map(next) ?? null;
    found.irLines = found.irLines.map((line, index) => ({
      ...line,
      frequencyPerCm: found.frequenciesPerCm?.[index] ?? NaN,
    }));
    for (const mode of run.modes) mode.frequencyPerCm = next(mode.frequencyPerCm, mode);
    takeLowestMode(found, run);
  };
  return [
    [/^ *SCAN POTENTIAL ENERGY SURFACE ALONG/, () => void (run.scanning = true)],
    // Old/New Frequency [cm-1]:  -204.732058/ -191.690951
    [
      /^ *Old\/New Frequency.*: *([^/ ]*) *\/ *(\S*)/,
      ([, old, now]) => replace(number(old), number(now)),
      'cumulative',
    ],
    [/\b(?:[Oo]ld|OLD)\b[^/]*\s(?:[Nn]ew|NEW)\b/, () => run.scanning && readScanTable(replace), 'cumulative'],
  ];
}

function* readScanTable(replace: (old: number, now: number) => void): Block {
  const rows = yield* tableRows(/\d\.\d/, /^[ =-]*$/, (line) =>
    wordsOf(line).filter((word) => /^[\d.*-]*[.*][\d*]*$/.test(word)),
  );
  for (const [old, now] of rows) replace(number(old), number(now));
}

/** An atom's type may have a suffix: `C.methyl`. */
function atomIn(row: string, firstColumn: number): Atom[] {
  const [label, ...rest] = wordsOf(row.replace(/(?<=\d)-/g, ' -'));
  return atomsAt(
    /^Gh\./i.test(label ?? '') ? 'X' : label?.split('.')[0],
    rest.slice(firstColumn, firstColumn + 3).map(number),
  );
}

function* readGeometry(found: Findings, firstColumn: number): Block {
  const rows = yield* tableRows(/^ +1 /, /^$|^ ---/, (line, index) => atomIn(afterIndex(line, index + 1), firstColumn));
  setAtoms(found, rows.flat());
}

//     1.C        -1.190713    0.702861    0.000000
/** The log has more digits than the `ATOMS` table, but it also has the geometries of other runs and cycles. */
function* readLoggedGeometry(found: Findings): Block {
  const logged: Atom[] = [];
  yield;
  for (let line = yield; /^ +\d+\./.test(line); line = yield) {
    const [x, y, z] = wordsOf(line).slice(1).map(parseFinite);
    const atom = found.atoms?.[logged.length];
    if (!atom || x === undefined || y === undefined || z === undefined) return;
    if (distance(atom, { x, y, z }) > ROUNDING_ANGSTROM) return;
    logged.push({ ...atom, x, y, z });
  }
  if (found.converged === null && logged.length === found.atoms?.length) found.atoms = logged;
}

//                       1254.759                      1486.191
//               ------------------------      ------------------------
//     1.C         -0.109   0.024  -0.056         0.034  -0.073  -0.096
function* readModes(run: Run, heading: string): Block {
  const modes = numbers(heading).map((frequencyPerCm): Mode => ({ frequencyPerCm, shifts: [] }));
  for (let line = yield; line !== ''; line = yield) {
    const components = numbers(line.replace(/^ *\d+\.\S+/, ''));
    modes.forEach(({ shifts }, column) => shifts.push(vector(components.slice(3 * column, 3 * column + 3))));
  }
  run.modes.push(...modes);
}

//               Frequency       Dipole Strength        Absorption Intensity (degeneracy not counted)
//              1254.758765           64.854970           20.397717
function* readFrequencies(found: Findings, run: Run): Block {
  run.inModes = false;
  yield* skipTo(/^ +-{10}/);
  const listed = yield* tableRows(/\S/, /^$/, (line) => {
    const [frequency, , intensity] = wordsOf(line);
    return { frequencyPerCm: number(frequency), intensityKmPerMol: numberOrNaN(intensity) };
  });
  const size = 3 * (found.atoms?.length ?? 0);
  if (listed.length > size) throw new Unreadable('there are more frequencies than coordinates');
  found.irLines = listed.length > size - 5 ? withoutRigidLines(listed, listed.length - (size - 6)) : listed;
  found.frequenciesPerCm = found.irLines.map(({ frequencyPerCm }) => frequencyPerCm);
  takeLowestMode(found, run);
}

function takeLowestMode(found: Findings, { modes }: Run): void {
  found.lowestMode = modes.toSorted((a, b) => a.frequencyPerCm - b.frequencyPerCm).at(0)?.shifts ?? null;
}
