import { parseFinite } from '../../formats/numbers.js';
import { wordsOf } from '../../formats/text.js';
import type { FailureCause, Reading } from '../job.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { numberOrNaN } from '../reading/intensities.js';
import { scanOutput, Unreadable, type Block, type Rule } from '../reading/scanner.js';
import {
  afterIndex,
  atomsAt,
  number,
  numbers,
  setAtoms,
  skipTo,
  tableRows,
  vector,
  vectors,
} from '../reading/tables.js';

/** What stands before each kind of energy. A job prints the lower levels first, so the last one counts. */
const ENERGY_LABELS = [
  /^ SCF Done: +E\(\S+\) +=/, //  SCF Done:  E(RB3LYP) =  -382.308266580     A.U. after    9 cycles
  /^ Energy=(?=.*NIter=)/, //  Energy=    0.172272018655 NIter=  16.
  /\bE[UR]MP[23] ?=/, //  E2 =    -0.3795333648D-01 EUMP2 =    -0.75002282127785D+02
  /^ E\(2\)=.* E\(MP2\)=/, // restricted open-shell MP2
  /^ E4\(\w+\)=.* [UR]MP4\(\w+\)=/, //  E4(SDTQ)= -0.32671217E-02        UMP4(SDTQ)= -0.75016068053E+02
  /^ DEMP5 =.* MP5 =/,
  / E\(C(?:ORR|orr|I)\)=/, //  DE(Corr)= -0.53354848E-01 E(CORR)=     -75.017683640     Delta=-3.61D-08
  /^ (?:CCSD|QCISD|BD)\(TQ?\)=(?=[ *])/, //  CCSD(T)= -0.75017760423D+02
  /^ E2\(\S+\) =.* E\(\S+\) =/, //  E2(B2PLYPD3) =    -0.1297193939D+00 E(B2PLYPD3) =    -0.96317425359078D+02
  /^ Total Energy, E\(\S+\) =/, // the excited state that is optimised
  /^ ITN= *\d+ MaxIt=.* E=/, // CASSCF
  /^ ONIOM: extrapolated energy =/,
  /^ Counterpoise:? corrected energy =/,
];
const ENERGY = new RegExp(`(?:${ENERGY_LABELS.map(({ source }) => source).join('|')}) *(\\S*)`);
const COMPOSITE_METHOD = /(?:^|[\s#,])(?:RO)?(CBS-[\w-]+|G[1-4](?:MP2|B3|MP2B3)?|W1\w*)(?=$|[\s,=(])/i;
const INPUT_LINKS = [1, 101, 202, 301];
const OPTIMISER_LINK = 103;
const QUADRATIC_SCF_LINK = 508;

/** What the route promises. `Normal termination` follows every step, and only these tell whether it was the last. */
interface Plan {
  routeIsNext: boolean;
  optimises: boolean;
  frequenciesDue: boolean;
  compositeDue: string | undefined;
}

export function readGaussianOutput(path: string): Promise<Reading> {
  return scanOutput(path, (found) => {
    const plan = { routeIsNext: true, optimises: false, frequenciesDue: false, compositeDue: undefined };
    return [...progressRules(found, plan), ...errorRules(found), ...resultRules(found, plan)];
  });
}

function progressRules(found: Findings, plan: Plan): Rule[] {
  const beginOptimisation = (): void => {
    plan.optimises = true;
    Object.assign(found, { converged: false, frequenciesPerCm: null, lowestMode: null });
  };
  return [
    [
      /^ Gaussian (\w\w)(?:, Revision |: +\S*Rev)([A-Z]\.\w+)/,
      ([, year, revision]) => void (found.programVersion = `${year} ${revision}`),
    ],
    [/^ (?:Link1: +Proceeding|Entering Link 1 |Entering Gaussian System)/, () => void (found.ended = false)],
    [
      /^ #/,
      ({ input }) => {
        if (!plan.routeIsNext) return undefined;
        found.ended = plan.routeIsNext = plan.optimises = false;
        found.charge = found.rmsGradientHartreePerBohr = undefined;
        return readRoute(input, plan, beginOptimisation);
      },
    ],
    // Composite methods optimise unasked. The optimiser's link then jumps back in the list of links:  1/18=20/3(-5);
    [/^ 1\/[\d=,-]*\/(?:[3-5]|9|1[034])\(-\d+\);/, beginOptimisation],
    [
      /^ Symbolic Z-matrix:/,
      () => void Object.assign(found, { atoms: null, frequenciesPerCm: null, lowestMode: null }),
    ],
    [/^ Step number +\d+ out of a maximum/, () => void (plan.optimises && countGradient(found))],
    // A frequency job says so too.
    [
      /^ +(?:-- Stationary point found|Optimization completed)/,
      () => void (plan.optimises && (found.converged = true)),
    ],
    [
      /^ +-- Number of steps exceeded/,
      ({ input }) => void (plan.optimises && fail(found, 'max_cycles', input.replace('--', ''))),
    ],
    [
      /^ Normal termination of Gaussian/,
      () => {
        plan.routeIsNext = true;
        found.ended = plan.compositeDue === undefined && (!plan.frequenciesDue || found.atoms?.length === 1);
      },
    ],
  ];
}

function errorRules(found: Findings): Rule[] {
  return [
    [/^ Convergence failure -- run terminated/, ({ input }) => fail(found, 'scf', input)],
    [/^ Inaccurate quadrature in CalDSu/, ({ input }) => fail(found, 'scf', input)],
    [/^ QPErr/, ({ input }) => fail(found, 'input', input)],
    // This comes from the C library, and so without Fortran's leading blank.
    [/^ ?(?:galloc: +could not allocate|malloc failed)/, ({ input }) => fail(found, 'abort', input, 'allocation')],
    [/^ Out-of-memory error in routine/, ({ input }) => fail(found, 'abort', input, 'memory')],
    [
      /^ ?Erroneous write|^Error: (?:segmentation|illegal|bus error|floating)/,
      ({ input }) => fail(found, 'abort', input),
    ],
    //  Atomic number out of range for 6-311G basis.
    //  Error termination via Lnk1e in /opt/g16/l301.exe at Fri Sep  6 22:18:25 2019.
    [
      /^ Error termination(?! request)(?:.*\bl(\d+)\.exe)?/,
      ({ 1: link, input }, previousLine) => {
        const isOfInput = INPUT_LINKS.includes(Number(link)) && found.energyHartree === null;
        const cause: FailureCause = isOfInput ? 'input' : Number(link) === QUADRATIC_SCF_LINK ? 'scf' : 'abort';
        const isOfGeometry =
          Number(link) === OPTIMISER_LINK || /too close|distance matrix|point group/i.test(previousLine);
        fail(
          found,
          cause,
          link ? `${previousLine.slice(0, 200)} (l${link})` : input,
          isOfGeometry ? 'geometry' : undefined,
        );
        found.ended = true;
      },
    ],
  ];
}

function resultRules(found: Findings, plan: Plan): Rule[] {
  // A Hessian by finite differences starts at the geometry itself. Every later SCF is of a displaced one.
  let fieldsInHessian: number | undefined;
  return [
    [
      /^ Numerical(?:ly)? (?:evaluation of force constants from|differentiat)/,
      () => void (plan.optimises || (fieldsInHessian ??= 0)),
    ],
    [/^ Normal termination/, () => void (fieldsInHessian = undefined)],
    [
      ENERGY,
      ([label, energy]) => {
        if (fieldsInHessian !== undefined && /^ (?:SCF Done|Energy=)/.test(label)) fieldsInHessian++;
        return (fieldsInHessian ?? 0) <= 1 && void (found.energyHartree = number(energy));
      },
    ],
    //  CBS-QB3 (0 K)=            -698.186333 CBS-QB3 Energy=              -698.181977
    [
      /^ ([\w-]+) ?\(0 K\)= *(\S*)/,
      ([, method, energy]) => {
        // G2 goes on to print the energies of its cheaper relatives.
        if (method.toUpperCase().replace(/^RO/, '') !== plan.compositeDue && /^G[12]/.test(method)) return false;
        found.energyHartree = number(energy);
        plan.compositeDue = undefined;
        return undefined;
      },
    ],
    // The whole system comes first, before the fragments of a counterpoise job or the layers of ONIOM.
    [/^ Charge = *(-?\d+) Multiplicity/, ([, charge]) => void (found.charge ??= Number(charge))],
    //  S**2 before annihilation     0.7685,   after     0.7501
    [/^ S\*\*2 before annihilation *([^,]*)/, ([, value]) => void (found.spinSquared = parseFinite(value))],
    //  Cartesian Forces:  Max     0.000045163 RMS     0.000016087
    [
      /^ Cartesian Forces: .* RMS *(\S+)/,
      ([, rms]) => void (plan.optimises || (found.rmsGradientHartreePerBohr ??= parseFinite(rms))),
    ],
    // Where there is a standard orientation it comes last, and the modes are in its frame.
    [/^ +(?:Standard|Input|Z-Matrix) orientation:/, () => !fieldsInHessian && readGeometry(found)],
    [
      /^ Harmonic frequencies \(cm\*\*-1\)/,
      () => {
        plan.frequenciesDue = false;
        found.frequenciesPerCm = [];
        found.irLines = [];
      },
    ],
    //  IR Inten    --     36.2091                36.2091                 0.4560
    [
      /^ +IR Inten(?:sities)? +---?(.*)/,
      ([, columns]) => {
        for (const word of wordsOf(columns)) {
          const frequencyPerCm = found.frequenciesPerCm?.[found.irLines.length] ?? NaN;
          found.irLines.push({ frequencyPerCm, intensityKmPerMol: numberOrNaN(word) });
        }
      },
    ],
    [
      /^ +Frequencies (---?)(.*)/,
      ([, dashes, columns]) => readFrequencies(found, dashes === '---', numbers(columns)),
      'cumulative',
    ],
  ];
}

/** The route is broken into lines of 70 characters, in mid-word if need be. */
function* readRoute(first: string, plan: Plan, beginOptimisation: () => void): Block {
  let route = '';
  for (let line = first, count = 0; /^ [^-]|^ -[^-]/.test(line) && count < 20; line = yield, count++) {
    route += line.slice(1).padEnd(70);
  }
  if (/[\s#,][FP]?opt\b/i.test(route)) beginOptimisation();
  plan.frequenciesDue ||= /[\s#,]freq/i.test(route);
  if (!/GenChk/.test(route)) plan.compositeDue ??= COMPOSITE_METHOD.exec(route)?.[1].toUpperCase();
}

//       1          6           0        0.269445    1.410118    0.000000
function* readGeometry(found: Findings): Block {
  const rows = yield* tableRows(/^ +1 /, /^ ---/, (line, index) => {
    const words = wordsOf(afterIndex(line, index + 1).replace(/(?<=\d)-/g, ' -'));
    // Dummy atoms have no type, and no atom has one in old versions. -2 is a lattice vector.
    if (words.length > 5 || words.slice(-3).some((word) => !word.includes('.')))
      throw new Unreadable('a coordinate is missing');
    return atomsAt(words[0] === '-2' ? 'X' : words[0], words.slice(-3).map(number));
  });
  setAtoms(found, rows.flat());
}

//  Frequencies --   409.3038               409.4231               887.1315
//  Atom AN      X      Y      Z        X      Y      Z        X      Y      Z
//    1   6     -.12    .00    .00      .00   -.07    .00      .00    .05    .47
// HPModes prints all once before, with more digits:
//  Coord Atom Element:
//    1     1     6          0.00000  -0.00000  -0.00000  -0.10482   0.11959
function* readFrequencies(found: Findings, precise: boolean, columns: readonly number[]): Block {
  const before = found.frequenciesPerCm ?? [];
  found.frequenciesPerCm = [...before, ...columns];
  if (before.length > 0 || (found.lowestMode && !precise)) return;
  if (!/Atom/.test(yield* skipTo(/Atom|^ Frequencies|^$/, 30))) return;
  const rows: number[][] = [];
  for (let line = yield; /^ +\d+ +\d+ .*[.*]/.test(line); line = yield) rows.push(numbers(line));
  found.lowestMode = precise
    ? vectors(rows.map((row) => number(String(row[3]))))
    : rows.map((row) => vector(row.slice(2, 5)));
}
