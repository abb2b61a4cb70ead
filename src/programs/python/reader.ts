import { wordsOf } from '../../formats/text.js';
import type { Reading } from '../job.js';
import { fail, type Findings } from '../reading/findings.js';
import { scanOutput, type Block, type Rule } from '../reading/scanner.js';
import { atomsAt, number, numbers, setAtoms, vector } from '../reading/tables.js';

/** Reads the output of one of our Python scripts, whose lines start with `@` to set them apart from the libraries'. */
export function readScriptOutput(program: 'ASE' | 'PySCF', path: string): Promise<Reading> {
  return scanOutput(path, (found) => rules(program, found));
}

function rules(program: string, found: Findings): Rule[] {
  return [
    [
      new RegExp(`^@ ${program} (\\S+)`),
      ([, version]) => void Object.assign(found, { programVersion: version, ended: false }),
    ],
    [/^@ Charge (\S+)/, ([, charge]) => void (found.charge = number(charge))],
    [/^@ <S\^2> (\S+)/, ([, value]) => void (found.spinSquared = number(value))],
    [/^@ Remark (.+)/, ([, words]) => void (found.remarks = [...new Set([...(found.remarks ?? []), words])])],
    [/^@ Optimisation$/, () => void (found.converged = false)],
    [/^@ Gradients (\d+)/, ([, count]) => void (found.programGradients = number(count))],
    [/^@ RMS gradient \S+ (\S+)/, ([, value]) => void (found.rmsGradientHartreePerBohr = number(value))],
    [/^@ Converged$/, () => void (found.converged = true)],
    [/^@ (Not converged.*)/, ([, words]) => fail(found, 'max_cycles', words)],
    [/^@ Energy \(Eh\) *(\S*)/, ([, energy]) => void (found.energyHartree = number(energy))],
    [
      /^@ Geometry \(Angstrom\)/,
      function* () {
        const rows = yield* rowsBelow((line) => atomsAt(wordsOf(line)[0], wordsOf(line).slice(1).map(number)));
        setAtoms(found, rows.flat());
      },
    ],
    [
      /^@ Frequencies \(cm-1\)/,
      function* () {
        found.frequenciesPerCm = yield* rowsBelow((line) => number(line.trim()));
      },
    ],
    [
      /^@ IR intensities \(km\/mol\)/,
      function* () {
        found.irIntensitiesKmPerMol = yield* rowsBelow((line) => number(line.trim()));
      },
    ],
    [
      /^@ Lowest mode/,
      function* () {
        found.lowestMode = yield* rowsBelow((line) => vector(numbers(line)));
      },
    ],
    [
      /^@ Error \((input|scf|abort)\) (.*)/,
      ([, cause, words]) => fail(found, cause as 'input' | 'scf' | 'abort', words),
    ],
    [/^@ Error \(optimiser\) (.*)/, ([, words]) => fail(found, 'abort', words, 'geometry')],
    [/^@ Done$/, () => void (found.ended = found.programVersion !== null)],
  ];
}

function* rowsBelow<Row>(read: (line: string) => Row): Block<Row[]> {
  const rows: Row[] = [];
  for (let line = yield; line !== ''; line = yield) rows.push(read(line));
  return rows;
}
