import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { prototypeAtoms } from '../../chemistry/prototype.js';
import type { Adapter, Rescue } from '../adapter.js';
import { findByVariable } from '../executables.js';
import { coordinateLines, fileStem, isLoneAtom, jobInput, methodWords, standardOutputFile } from '../job-input.js';
import type { Calculation, Job, Reading } from '../job.js';
import { readMopacOutput } from './reader.js';

const SPIN_STATES = ['DOUBLET', 'TRIPLET', 'QUARTET', 'QUINTET', 'SEXTET', 'SEPTET', 'OCTET', 'NONET'];

// PRECISE makes FORCE invent imaginary modes, and the others would turn it into an optimisation.
const OPTIMISER_KEYWORD = /^(?:PREC\w*|EF|L?BFGS|DFP|(?:GNORM|RECALC|DDMIN|DDMAX|DMAX|CYCLES|HESS)=.*)$/i;
const CHOICE_OF_OPTIMISER = /^(?:EF|L?BFGS|DFP|DDMIN=.*)$/i;
/** The templates write these, with the user's own number where the method has one. */
const LIMIT_KEYWORD = /^(?:CYCLES|ITRY)=/i;

const OWN_CRITERION = "MOPAC's own SCF criterion";
const SCF_RESCUES: Readonly<Record<string, string>> = {
  "Pulay's converger": 'PULAY',
  'the Camp-King converger': 'CAMP SHIFT=20',
};
// The surface of an implicit solvent is slightly rough, and shrinks the trust radius of EF to nothing.
const OPTIMISER_RESCUES: Readonly<Record<string, string>> = {
  'no least trust radius': 'LET DDMIN=0',
  'L-BFGS': 'LBFGS',
};

function template(keywords: string): string {
  return `%(method)s ${keywords} CHARGE=%(charge)d ITRY=%(max_scf)d %(open_shell)s\n%(root)s\n\n%(xyz)s\n`;
}

function openShell({ method, multiplicity }: Calculation): string {
  if (multiplicity === 1) return '';
  const state = SPIN_STATES[multiplicity - 2] ?? `MS=${(multiplicity - 1) / 2}`;
  const reference = /\b(?:[RU]HF\b|OPEN\(|C\.I\.)/i.test(method) ? [] : ['UHF'];
  return [...reference, ...(method.toUpperCase().includes(state) ? [] : [state])].join(' ');
}

const densityFile = (job: Job): string => `${fileStem(job)}.den`;

function latestOf(rescues: Readonly<Record<string, string>>, job: Job): string[] {
  return rescues[job.rescues?.findLast((name) => name in rescues) ?? '']?.split(' ') ?? [];
}

/**
 * FORCE's own criterion of 10⁻⁷ leaves errors of 30 cm⁻¹ in soft modes, so a closed shell gets a tighter one. An open
 * shell would take many times longer to reach that. Its Opt, and any that goes on from an earlier density, is as tight
 * as FORCE, or it could stay on a state that FORCE slides off.
 */
function scfCriterion({ kind, calculation, rescues }: Job, hasDensity: boolean): string[] {
  if (/\bRELSCF/i.test(calculation.method) || rescues?.includes(OWN_CRITERION)) return [];
  if (kind !== 'Freq') return hasDensity || !isClosedShell(calculation) ? ['SCFCRT=1.D-7'] : [];
  return isClosedShell(calculation) ? ['SCFCRT=1.D-10'] : [];
}

function isClosedShell({ multiplicity, method }: Calculation): boolean {
  return multiplicity === 1 && !/\bUHF\b|OPEN\(|C\.I\./i.test(method);
}

/** The method as this job needs it. Rescues go in with it, so that they reach a user's templates too. */
function keywordsFor(job: Job, hasDensity: boolean): string {
  const optimises = job.kind === 'Opt' && !isLoneAtom(job);
  const optimiser = latestOf(OPTIMISER_RESCUES, job);
  const unwanted = [LIMIT_KEYWORD, ...(optimises ? [] : [OPTIMISER_KEYWORD])];
  if (optimiser.length > 0) unwanted.push(CHOICE_OF_OPTIMISER);
  const own = methodWords(job.calculation.method).filter((word) => !unwanted.some((pattern) => pattern.test(word)));
  const ours = [...scfCriterion(job, hasDensity), ...optimiser, ...latestOf(SCF_RESCUES, job)];
  return [...own, ...missingFrom(own, ours)].join(' ');
}

function missingFrom(present: readonly string[], wanted: readonly string[]): string[] {
  const nameOf = (word: string): string => word.split('=')[0].toUpperCase();
  return wanted.filter((word) => !present.some((other) => nameOf(other) === nameOf(word)));
}

/** Adds what hands the density on to the line of keywords, be the input from our template or a user's. */
function withDensity(input: string, job: Job, hasDensity: boolean): string {
  if (isLoneAtom(job)) return input;
  // FORCE would turn the molecule away from its density, and impose a symmetry that it only nearly has.
  const wanted = [...(hasDensity ? ['OLDENS'] : []), ...(job.kind === 'Freq' ? ['NOREOR', 'NOSYM'] : ['DENOUT'])];
  // A line that begins with an asterisk is a comment, and one that ends in + or & goes on in the next.
  return input.replace(/^(?!\*)(.*?)((?: [+&])? *)$/m, (_, keywords: string, ending: string) =>
    [keywords, ...missingFrom(methodWords(keywords), wanted)].join(' ').concat(ending),
  );
}

/** MOPAC takes an isotope's mass right after the element's symbol. */
function atomLines({ atoms, calculation }: Job): string {
  const kinds = prototypeAtoms(calculation.prototype);
  return coordinateLines(
    atoms.map((atom, index) => ({ ...atom, element: atom.element + (kinds[index]?.massAmu?.toFixed(6) ?? '') })),
    ' 1',
  );
}

function rescues(job: Job, { failure, atoms }: Reading): Rescue[] {
  if (failure?.cause === 'scf') {
    const tightened = scfCriterion(job, false).length > 0;
    const names = [...Object.keys(SCF_RESCUES), ...(tightened ? [OWN_CRITERION] : [])];
    return names.map((name) => ({ name, restartFrom: 'previous job' }));
  }
  if (failure?.cause === 'abort' && failure.symptom === 'geometry' && job.kind === 'Opt') {
    return [{ name: 'L-BFGS', restartFrom: 'previous job' }];
  }
  if (failure?.symptom !== 'stalled' || atoms === null) return [];
  return Object.keys(OPTIMISER_RESCUES).map((name) => ({ name, restartFrom: 'last attempt', atoms }));
}

export const mopac: Adapter = {
  key: 'MOPAC',
  defaultMethod: 'PM7',
  // MOPAC allows EF 2000 cycles and its other optimisers 100,000. It leaves EF at 100 coordinates.
  defaultLimitsFor: (atomCount, method) => ({
    maxScf: 2000,
    maxOpt: 3 * atomCount >= 100 || /\b(?:L?BFGS|DFP)\b/i.test(method) ? 100_000 : 2000,
  }),
  limitsInMethod(method) {
    const [maxScf, maxOpt] = [/\bITRY=(\d+)/i, /\bCYCLES=(\d+)/i].map((keyword) => keyword.exec(method)?.[1]);
    return { ...(maxScf && { maxScf: Number(maxScf) }), ...(maxOpt && { maxOpt: Number(maxOpt) }) };
  },
  templates: { Opt: template('CYCLES=%(max_opt)d'), Freq: template('FORCE LET'), SinglePoint: template('1SCF') },
  atomTemplate: template('1SCF'),
  followsModes: true,
  writesMasses: true,
  installHint:
    'Install it (`apt install mopac`, or `conda install -c conda-forge mopac`), or set MOPAC to the path of its executable.',
  find: (env) => findByVariable(env, 'MOPAC', 'mopac', 'MOPAC2016.exe', 'MOPAC2012.exe'),
  placeholders: (job) => ({
    method: keywordsFor(job, false),
    xyz: atomLines(job),
    open_shell: openShell(job.calculation),
  }),
  launch(job, { executable, folder, env }) {
    const inputFile = `${fileStem(job)}.mop`;
    const hasDensity = existsSync(join(folder, densityFile(job)));
    const input = jobInput(mopac, job, env, { method: keywordsFor(job, hasDensity) });
    return {
      files: { [inputFile]: withDensity(input, job, hasDensity) },
      inputFile,
      executable,
      args: [inputFile],
      stdoutFile: 'mopac.log',
    };
  },
  restartFiles(job) {
    // From a new guess, an open shell often lands on another electronic state than the Opt's.
    const required = job.optimisedEnergyHartree !== undefined;
    return isLoneAtom(job) ? [] : [{ from: densityFile(job), to: densityFile(job), required }];
  },
  outputFile: standardOutputFile,
  readOutput: readMopacOutput,
  rescues,
  mayChangeState: (calculation) => !isClosedShell(calculation),
  remedy: ({ symptom }) =>
    symptom === 'stalled' ? 'Add `GNORM=3` to the method: the surface is too rough for a smaller gradient.' : undefined,
};
