import type { TemplateValues } from '../../formats/template.js';
import { fileStem, isLoneAtom, optimises, userTemplateOf } from '../job-input.js';
import type { Job } from '../job.js';
import { needsNumericalHessian, parseOrcaMethod, splitMaxIter, type OrcaMethod } from './method.js';

export const DEFAULT_METHOD = 'RKS B3LYP/G SV';

/** The rescues of an SCF, each of which is also its keyword. They replace one another. */
export const SCF_RESCUES = ['SlowConv', 'TRAH', 'KDIIS', 'VerySlowConv'] as const;
export const CARTESIAN = 'Cartesian coordinates';

const OPTIMISER = /^(?:Sloppy|Crude|Loose|Normal|Tight|VeryTight|C|Z|L-|GDIIS-[CZ]?)?Opt$/i;
/** The kind of job and the number of processes are ours to set. */
const OURS = /^(?:Opt|(?:Num|An)?Freq|SP|Energy|PAL\d+)$/i;
const SCF_TOLERANCE = /^(?:Sloppy|Loose|Medium|Normal|Strong|Tight|VeryTight|Extreme)SCF$|^SCFConv\d+$/i;
const DAMPING = /^(?:Easy|Normal|Slow|VerySlow)Conv$/i;
const GUESS = /^(?:MORead|PModel|PAtom|Hueckel|HCore)$/i;
/** A guess would overrule the orbitals that are read, and a rotation would turn them a second time. */
const GUESS_SETTINGS = /\bGuess[\s=]+\w+|\bMOInp[\s=]+"[^"]*"|\bRotate\s*(?:\{[^}]*\}\s*)*end\b/gi;
const FIRST_HESSIAN = /\b(?:Calc_Hess|InHess|InHessName)[\s=]+\S+/gi;

// Blocks in the method follow its keywords on lines of their own, so ours stand first.
function template(keywords: string, blocks = ''): string {
  return `${keywords && `! ${keywords}\n`}! %(method)s
%(scf_start)s%%maxcore %(memory_per_process)d
%%pal nprocs %(processors)d end
%%scf MaxIter %(max_scf)d%(scf_options)s end
${blocks}* xyz %(charge)d %(multiplicity)d
%(xyz)s
*
`;
}

export const TEMPLATES = {
  Opt: template('Opt', '%%geom MaxIter %(max_opt)d%(geom_options)s end\n'),
  Freq: template('%(freq)s'),
  ReOpt: template(
    'Opt',
    '%%geom\n  MaxIter %(max_opt)d%(geom_options)s\n  InHess Read\n  InHessName "%(root)s.previous.hess"\nend\n',
  ),
  SinglePoint: template(''),
};

/** ORCA cannot read orbitals from the file that it writes them to. */
export function previousOrbitalsFile(job: Job): string {
  return `${fileStem(job)}.previous.gbw`;
}

/** All that the user wrote for this job. A template may have keywords of its own, which ours must not repeat. */
export function writtenByUser(job: Job): OrcaMethod {
  const { method } = job.calculation;
  const template = userTemplateOf(job);
  return parseOrcaMethod(
    template?.replace(/%%|%\(\w+\)[^a-z]*[a-z]/gi, (text) => (text === '%%' ? '%' : ' ')) ?? method,
  );
}

/** The xTB methods run in another program, which leaves ORCA no orbitals. */
export function hasOrbitals(job: Job): boolean {
  return !isLoneAtom(job) && !writtenByUser(job).keywords.some((word) => /XTB|GFN/i.test(word));
}

/** Further settings of one of our blocks. */
function asOptions(...settings: string[]): string {
  const lines = settings
    .flatMap((text) => text.split('\n'))
    .map((line) => line.trim())
    .filter(Boolean);
  return lines.map((line) => `\n  ${line}`).join('');
}

export function orcaPlaceholders(job: Job, readsOrbitals: boolean): TemplateValues {
  const { method, multiplicity } = job.calculation;
  const parsed = parseOrcaMethod(method === DEFAULT_METHOD && multiplicity > 1 ? method.replace('RKS', 'UKS') : method);
  const rescues = job.rescues ?? [];
  const scfRescue = rescues.findLast((name) => SCF_RESCUES.some((rescue) => rescue === name));
  const dropped = [
    OURS,
    ...(optimises(job) ? [] : [OPTIMISER]),
    ...(readsOrbitals ? [GUESS] : []),
    ...(scfRescue?.endsWith('Conv') ? [DAMPING] : []),
  ];
  const keywords = parsed.keywords.filter((word) => !dropped.some((pattern) => pattern.test(word)));
  const written = writtenByUser(job);
  // ORCA tightens the SCF of an optimisation by itself, but not that of any other job.
  const setsTolerance =
    written.keywords.some((word) => SCF_TOLERANCE.test(word)) || /\bConvergence\b/i.test(written.scf);
  const addsOrbitals =
    readsOrbitals && !(job.calculation.templates && written.keywords.some((word) => GUESS.test(word)));
  const start = [!optimises(job) && !setsTolerance && 'TightSCF', addsOrbitals && 'MORead', scfRescue].filter(Boolean);
  const ownBlocks = readsOrbitals ? /^%\s*(?:pal|maxcore|moinp)\b/i : /^%\s*(?:pal|maxcore)\b/i;
  const maxcore = parsed.blocks.flatMap((block) => /^%\s*maxcore\s+(\d+)/i.exec(block)?.[1] ?? []).at(-1);
  const [scf, geom] = [parsed.scf, parsed.geom].map((body) => splitMaxIter(body).rest);
  return {
    method: [keywords.join(' '), ...parsed.blocks.filter((block) => !ownBlocks.test(block))].join('\n'),
    freq: rescues.includes('NumFreq') || needsNumericalHessian(written) ? 'NumFreq' : 'Freq',
    scf_start:
      (start.length > 0 ? `! ${start.join(' ')}\n` : '') +
      (addsOrbitals ? `%moinp "${previousOrbitalsFile(job)}"\n` : ''),
    scf_options: asOptions(readsOrbitals ? scf.replace(GUESS_SETTINGS, '') : scf),
    geom_options: asOptions(
      job.kind === 'ReOpt' ? geom.replace(FIRST_HESSIAN, '') : geom,
      rescues.includes(CARTESIAN) ? 'coordsys cartesian' : '',
    ),
    ...(maxcore !== undefined && { memory_per_process: Number(maxcore) }),
  };
}
