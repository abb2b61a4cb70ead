import { ANGSTROM_PER_BOHR } from '../../chemistry/units.js';
import { parseFinite } from '../../formats/numbers.js';
import { wordsOf } from '../../formats/text.js';
import { countGradient, fail, type Findings } from '../reading/findings.js';
import { printedLine } from '../reading/intensities.js';
import type { Block, Rule } from '../reading/scanner.js';
import { afterIndex, atomsAt, number, numbers, setAtoms, skipTo, tableRows, vector } from '../reading/tables.js';
import { spinRule } from './adf-reader.js';

/** The rules for the AMS driver, which prints the same tables whatever its engine. */
export function amsRules(found: Findings): Rule[] {
  return [...progressRules(found), ...resultRules(found)];
}

function progressRules(found: Findings): Rule[] {
  let scfFault: string | undefined;
  return [
    [/^ \* +Amsterdam Modeling Suite \(AMS\) +(\S+)/, ([, version]) => void (found.programVersion ??= version)],
    [
      /^ *\* +(GEOMETRY OPTIMIZATION|TRANSITION STATE SEARCH|SINGLE POINT CALCULATION) +\*/,
      ([, task]) => {
        const converged = task.startsWith('SINGLE') ? null : false;
        Object.assign(found, { converged, ended: false, atoms: null, frequenciesPerCm: null, lowestMode: null });
      },
    ],
    [/^ *Geometry Convergence after Step/, () => countGradient(found)],
    [/^ *Geometry (?:optimization c|C)onverged/, () => void (found.converged = true)],
    [
      /^ *Geometry optimization did NOT converge/,
      ({ input }) => {
        found.converged = false;
        fail(found, 'max_cycles', input);
      },
    ],
    [/^ *SCF (?:MODERATELY )?CONVERGED/, () => void (scfFault = undefined)],
    [/^ *(?:WARNING: *)?SCF NOT (?:\w+ )?CONVERGED/, ({ input }) => void (scfFault = input)],
    // ERROR: Geometry optimization failed! (Converged, but did not find a minimum on the PES.)
    [
      /^ *ERROR(?: DETECTED)?: *(\S.*)/,
      ([, words]) => {
        if (scfFault || /\bSCF\b/.test(words)) return fail(found, 'scf', scfFault ?? words);
        if (/did not find a minimum/.test(words)) return fail(found, 'not_a_minimum', words);
        if (/Did not converge/.test(words)) return fail(found, 'max_cycles', words);
        fail(found, found.atoms === null ? 'input' : 'abort', words);
      },
    ],
    [
      /^ *NORMAL TERMINATION( with errors)?/,
      ({ 1: errors, input }) => {
        if (scfFault) fail(found, 'scf', scfFault);
        if (errors) fail(found, 'abort', input);
        found.ended = true;
      },
    ],
  ];
}

function resultRules(found: Findings): Rule[] {
  let lowestPerCm = Infinity;
  return [
    [/^Total System Charge +(\S+)/, ([, charge]) => void (found.charge = parseFinite(charge))],
    spinRule(found),
    [/^Gradients \(hartree\/bohr\)/, () => readGradient(found)],
    // Energy (hartree)            -0.98932600
    [/^ *(?:Total )?Energy \(hartree\) *(\S*)$/, ([, energy]) => void (found.energyHartree = number(energy))],
    // The last step of an optimisation that ran out of cycles may be all there is.
    [/^ *current energy +(\S+) Hartree/, ([, energy]) => void (found.energyHartree = number(energy))],
    [
      /^ +Index Symbol +x \((angstrom|bohr)\)/,
      ([, unit]) => readGeometry(found, unit === 'bohr' ? ANGSTROM_PER_BOHR : 1),
    ],
    [
      /^ *Normal Mode Frequencies$/,
      () => {
        lowestPerCm = Infinity;
        return readFrequencies(found);
      },
    ],
    //  Mode:     7      Frequency (cm-1):     -191.6910     Intensity (km/mol):      690.4076
    [
      /^ *(?:Mode|Index): +\d+ +Frequency \(cm-1\): *(\S*)/,
      ([, frequency]) => {
        if (number(frequency) >= lowestPerCm) return undefined;
        lowestPerCm = number(frequency);
        return readMode(found);
      },
      'cumulative',
    ],
  ];
}

//       1      C     0.00000000     0.00000000     0.00000000
function* readGeometry(found: Findings, angstromPerUnit: number): Block {
  const rows = yield* tableRows(/\S/, /^(?! +\d| +\*+ )/, (line, index) => {
    const [label, ...rest] = wordsOf(afterIndex(line, index + 1));
    const position = rest.slice(0, 3).map((word) => number(word) * angstromPerUnit);
    return atomsAt(/^Gh\./i.test(label ?? '') ? 'X' : label?.split('.')[0], position);
  });
  setAtoms(found, rows.flat());
}

//       1      C    0.0000000000    0.0000000000   -0.0000493853
function* readGradient(found: Findings): Block {
  const rows = yield* tableRows(/^ +1 /, /^$/, (line) => numbers(line.replace(/^ *\d+ +\S+/, '')));
  const components = rows.flat();
  found.rmsGradientHartreePerBohr = Math.hypot(...components) / Math.sqrt(components.length);
}

// Index   Frequency (cm-1)   Intensity (km/mol)
//      7          -191.6910             690.4076
function* readFrequencies(found: Findings): Block {
  const heading = yield* skipTo(/Frequency/);
  const hasIntensities = /Frequency \(cm-1\) +Intensity \(km\/mol\)/.test(heading);
  const rows = yield* tableRows(/^ +\d+ /, /^$/, wordsOf);
  found.frequenciesPerCm = rows.map(([, frequency]) => number(frequency));
  found.irLines = hasIntensities ? rows.map(([, frequency, intensity]) => printedLine(frequency, intensity)) : [];
}

//      1     C       0.969549   0.000000  -0.000000
function* readMode(found: Findings): Block {
  found.lowestMode = yield* tableRows(/^ +1 /, /^$/, (line, index) =>
    vector(numbers(afterIndex(line, index + 1).replace(/^ *\S+/, ''))),
  );
}
