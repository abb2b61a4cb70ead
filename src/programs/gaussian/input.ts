import { prototypeAtoms } from '../../chemistry/prototype.js';
import type { TemplateValues } from '../../formats/template.js';
import { continuesEarlierJob, coordinateLines, optimises, userTemplateOf } from '../job-input.js';
import type { Job } from '../job.js';
import { MAX_CYCLES, parseRoute } from './route.js';

/** The rescues of an SCF, which replace one another, and their options. None of them changes the converged energy. */
export const SCF_RESCUES: Readonly<Record<string, readonly string[]>> = {
  'SCF=XQC': ['XQC'],
  'level shift': ['VShift=400', 'NoIncFock'],
};
export const CARTESIAN = 'Cartesian coordinates';
const SCF_TOLERANCE = /Conver|Tight|Sleazy|SinglePoint|\bSP\b/i;

function template(keywords: string, title: string, atoms: string): string {
  return `%%chk=%(root)s.chk
%%mem=%(memory)dMB
%%nprocshared=%(processors)d
# %(method)s
${keywords}%(start)sSCF=(MaxCycle=%(max_scf)d%(scf_options)s)

${title}

%(charge)d %(multiplicity)d
${atoms}
%(basis)s`;
}

export const TEMPLATES = {
  Opt: template('Opt=(MaxCycles=%(max_opt)d%(opt_options)s) ', 'Optimisation', '%(xyz)s\n'),
  Freq: template('Freq=(NoRaman,HPModes%(freq_options)s) ', 'Frequencies', ''),
  ReOpt: template('Opt=(ReadFC,MaxCycles=%(max_opt)d%(opt_options)s) ', 'Optimisation from the Hessian', ''),
  SinglePoint: template('', 'Energy', '%(xyz)s\n'),
};

function joined(options: readonly string[], without: RegExp): string {
  return options.map((option) => (without.test(option) || MAX_CYCLES.test(option) ? '' : `,${option}`)).join('');
}

function keywordWith(name: string, options: readonly string[]): string {
  return options.length === 0 ? '' : options.length === 1 ? `${name}=${options[0]} ` : `${name}=(${options.join()}) `;
}

/** Gaussian takes a whole number for the isotope of that mass number, and keeps its mass in the checkpoint. */
function atomLines({ atoms, calculation }: Job): string {
  const masses = prototypeAtoms(calculation.prototype).map(({ massAmu }) => massAmu);
  return coordinateLines(
    atoms.map((atom, i) =>
      masses[i] === undefined ? atom : { ...atom, element: `${atom.element}(Iso=${Math.round(masses[i])})` },
    ),
  );
}

/** `hasCheckpoint` says whether an Opt has orbitals to start from. A Freq and a ReOpt always have. */
export function gaussianPlaceholders(job: Job, hasCheckpoint: boolean): TemplateValues {
  const { rest, options, basis } = parseRoute(job.calculation.method);
  const rescues = job.rescues ?? [];
  const scfRescue = SCF_RESCUES[rescues.findLast((name) => name in SCF_RESCUES) ?? ''] ?? [];
  const continues = continuesEarlierJob(job);
  // `Guess=Mix` or `Alter` would take the orbitals that are read to another state.
  const guess = continues || hasCheckpoint ? ['Read'] : options.guess;
  const template = userTemplateOf(job) ?? '';
  const geom = continues
    ? ['Check', ...options.geom.filter((option) => /Crowd|Distance|Angle|Dihedral/i.test(option))]
    : options.geom;
  const isReplaced = (option: string): boolean =>
    scfRescue.some((ours) => ours.split('=')[0].toLowerCase() === option.split('=')[0].toLowerCase());
  // Gaussian 03 converges the SCF of a single point to 10⁻⁴ only. Later versions are tight by default.
  const setsTolerance = SCF_TOLERANCE.test([...options.scf, /\bSCF\b.*/i.exec(template)?.[0]].join());
  const tolerance = optimises(job) || continues || setsTolerance ? [] : ['Tight'];
  return {
    xyz: atomLines(job),
    method: rest,
    basis: basis && `${basis}\n`,
    start:
      (/\bGeom\W+\w*Check/i.test(template) ? '' : keywordWith('Geom', geom)) +
      (/\bGuess\b/i.test(template) ? '' : keywordWith('Guess', guess)),
    opt_options: joined(
      [...options.opt, ...(rescues.includes(CARTESIAN) ? ['Cartesian'] : [])],
      job.kind === 'ReOpt' ? /^(?:Calc|ReadFC|RCFC)/i : /^$/,
    ),
    freq_options: joined(options.freq, /Raman|HPModes/i),
    scf_options: joined([...options.scf.filter((option) => !isReplaced(option)), ...tolerance, ...scfRescue], /^$/),
  };
}
