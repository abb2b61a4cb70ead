import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { centre, type Structure } from '../../chemistry/geometry.js';
import { atomicNumbersOf, prototypeAtoms } from '../../chemistry/prototype.js';
import { ANGSTROM_PER_BOHR } from '../../chemistry/units.js';
import { scale, sum } from '../../chemistry/vectors.js';
import { quote } from '../../formats/numbers.js';
import { packageFile } from '../../system/package-files.js';
import type { Adapter, Environment, Launch, Rescue } from '../adapter.js';
import { findByVariable } from '../executables.js';
import { coordinateLines, fileStem, isLoneAtom, jobInput, methodWords, standardOutputFile } from '../job-input.js';
import type { Calculation, Job, Reading } from '../job.js';
import { chargesFile, hasFixedBonds, monomerCharges, topologyGeometry } from './force-field.js';
import { readXtbHessian, readXtbOutput } from './reader.js';

const HAMILTONIAN = /^GFN-?([012]|FF)(?:-xTB)?$/i;
const OPTIONS_OF_OURS = /^(?:--(?:[ob]?hess|sp|scc|grad|o?md|metadyn|chrg|uhf|input|namespace|parallel)|-[cuIP])$/;
const TOPOLOGY_FILE = 'gfnff_topo';

const FROM_HOT = 'a start from hot electrons';
const HOT = 'hot electrons';
const LOOSER_START = 'a looser start';
const FROM_GFN1 = 'a start from GFN1';
const GFN1 = 'GFN1';
const HOT_KELVIN = 1500;
const LOOSER_BY = 1.2;

// The job's arguments stand after $cmd, which xtb passes over, so that a user's template can change them.
// The symmetry analysis is off because it crashes xtb 6.5 on every linear molecule.
function template(task: string, settings = ''): string {
  return `$cmd %(method)s ${task} --chrg %(charge)d --uhf %(spin_polarization)d
$scc
   maxiterations=%(max_scf)d
${settings}$symmetry
   maxat=0
$end
`;
}

function methodFor(job: Job): string {
  const method = methodWords(job.calculation.method).join(' ');
  // `--opt normal` in the method is for the optimisation alone.
  const optimises = job.kind === 'Opt' && !isLoneAtom(job);
  const own = optimises ? method : method.replace(/(?:--opt|-o)\b(?: [^-G]\S*)?/, '');
  const rescue = job.rescues?.at(-1);
  if (rescue === HOT) return `${own.replace(/--etemp \S+/, '')} --etemp ${HOT_KELVIN}`;
  if (rescue === GFN1) return `GFN1 ${own.replace(/GFN-?2(?:-xTB)?|--gfn ?2/i, '')}`;
  // xtb 6.5 ignores the accuracy of 0.3 that it sets for a Hessian, and then errs by 5 cm⁻¹ in soft modes.
  const sharpens = job.kind === 'Freq' && !/--acc|-a |FF/i.test(own);
  return sharpens ? `${own} --acc 0.3` : own;
}

function commandArguments(job: Job): string[] {
  const words = methodWords(/^\$cmd(.*)/m.exec(jobInput(xtb, job))?.[1] ?? '').flatMap((word) => {
    const level = HAMILTONIAN.exec(word)?.[1];
    if (level === undefined) return [word.replace(/^(["'])(.*)\1$/, '$2')];
    return level.toUpperCase() === 'FF' ? ['--gfnff'] : ['--gfn', level];
  });
  // A Hessian at another temperature would be thrown away, so only its charges are calculated.
  return job.rescues?.at(-1) === HOT ? words.map((word) => (word === '--hess' ? '--sp' : word)) : words;
}

function isForceField(job: Job): boolean {
  return commandArguments(job).some((word) => /^(?:--gfnff|--gff|ff)$/.test(word));
}

/**
 * xtb takes every lanthanide for trivalent and keeps its f electrons in the core, so it must be told only of the
 * unpaired electrons outside them. Where the multiplicity is too low even for those, the valence shell is paired up.
 */
function unpairedValenceElectrons({ prototype, multiplicity }: Calculation): number {
  const inCores = atomicNumbersOf(prototype).map((z) => (z > 57 && z < 72 ? Math.min(z - 57, 71 - z) : 0));
  const outside = multiplicity - 1 - sum(inCores);
  return outside >= 0 ? outside : -outside % 2;
}

function xyzFile(atoms: Structure): string {
  return `${atoms.length}\n\n${coordinateLines(atoms)}\n`;
}

/** Turbomole's format, in bohr. Given an xyz file, GFN0 in xtb 6.5 takes a random lattice, and crashes or errs. */
function coordFile(atoms: Structure): string {
  const inBohr = (angstrom: number): string => (angstrom / ANGSTROM_PER_BOHR).toFixed(12);
  const lines = atoms.map(({ element, x, y, z }) => `${[x, y, z].map(inBohr).join(' ')} ${element.toLowerCase()}\n`);
  return `$coord\n${lines.join('')}$end\n`;
}

/** The frequencies come from the Hessian in any case, but xtb's IR intensities need the isotopes' masses. */
function withIsotopes(input: string, { kind, calculation }: Job): string {
  const lines = prototypeAtoms(calculation.prototype).flatMap(({ massAmu }, index) =>
    massAmu === undefined ? [] : `   isotope: ${index + 1},${massAmu}\n`,
  );
  return kind === 'Freq' && lines.length > 0
    ? input.replace(/^\$end|$(?![^])/m, (end) => `$hess\n${lines.join('')}${end}`)
    : input;
}

/** GFN0's parameters are not compiled in, and xtb looks for their file only in XTBPATH. */
function parameterPath(executable: string, env: Environment): string {
  const installed = existsSync(executable) ? [join(dirname(realpathSync(executable)), '..', 'share', 'xtb')] : [];
  return [...[env.XTBPATH ?? env.XTBHOME ?? env.HOME ?? []].flat(), ...installed].join(delimiter);
}

/** Adds the molecules' charges and, unless the job before left one, a topology of the fragments' own bonds. */
function withTopology(plain: Launch, { atoms, calculation }: Job, folder: string): Launch {
  if (existsSync(join(folder, TOPOLOGY_FILE))) return plain;
  const charges = chargesFile(calculation);
  const files = { ...plain.files, ...(charges && { charges }) };
  const apart = topologyGeometry(atoms, calculation);
  if (apart === undefined) return { ...plain, files };
  const script = [packageFile('assets/xtb-topology.sh'), plain.executable, 'topology.xyz', String(calculation.charge)];
  return {
    ...plain,
    files: { ...files, 'topology.xyz': xyzFile(apart) },
    executable: '/bin/sh',
    args: [...script, ...plain.args],
  };
}

function rescues(job: Job, { failure }: Reading): Rescue[] {
  if (isForceField(job)) return [];
  if (failure?.cause === 'scf') {
    const fromHot: Rescue = { name: FROM_HOT, restartFrom: 'nothing', preparation: HOT };
    const leavesGfn2 = job.kind === 'Opt' && !isLoneAtom(job) && !/--gfn ?[01]\b/.test(commandArguments(job).join(' '));
    return leavesGfn2 ? [fromHot, { name: FROM_GFN1, restartFrom: 'nothing', preparation: GFN1 }] : [fromHot];
  }
  // xtb 6.7's gradient becomes NaN where an atom has very many neighbours. Spreading would stretch a molecule's bonds.
  const bareAtoms = job.calculation.prototype.every(({ fragment }) => fragment.atoms.length === 1);
  if (failure?.symptom !== 'geometry' || job.kind !== 'Opt' || !bareAtoms) return [];
  const atoms = centre(job.atoms).map((atom) => ({ ...atom, ...scale(atom, LOOSER_BY) }));
  return [{ name: LOOSER_START, restartFrom: 'nothing', atoms }];
}

export const xtb: Adapter = {
  key: 'xtb',
  defaultMethod: 'GFN2',
  defaultLimitsFor: (atomCount) => ({ maxScf: 250, maxOpt: Math.max(1000, 20 * atomCount) }),
  limitsInMethod(method) {
    const [maxScf, maxOpt] = [/--iterations +(\d+)/, /--cycles +(\d+)/].map((option) => option.exec(method)?.[1]);
    return { ...(maxScf && { maxScf: Number(maxScf) }), ...(maxOpt && { maxOpt: Number(maxOpt) }) };
  },
  // On a floppy cluster, `tight` often stops on a shoulder whose frequencies are all real.
  templates: {
    Opt: template('--opt', '$opt\n   optlevel=vtight\n   maxcycle=%(max_opt)d\n'),
    Freq: template('--hess'),
    SinglePoint: template('--sp'),
  },
  atomTemplate: template('--sp'),
  followsModes: true,
  installHint:
    'Install it (`apt install xtb`, or `conda install -c conda-forge xtb`), or set XTB to the path of its executable.',
  find: (env) => findByVariable(env, 'XTB', 'xtb'),
  check({ method, templates }) {
    if (templates) {
      const complete = Object.values(templates).every((text) => /^\$cmd +\S/m.test(text));
      return complete ? undefined : "each xtb template needs a line `$cmd …` with the job's arguments";
    }
    const words = methodWords(method);
    const stray = words.find((word, i) => !HAMILTONIAN.test(word) && !words.slice(0, i + 1).some((w) => w[0] === '-'));
    if (stray)
      return `xtb has no method ${quote(stray)}: write GFN2, GFN1, GFN0 or GFN-FF, then options such as --alpb water`;
    const ours = words.find((word) => OPTIONS_OF_OURS.test(word));
    return ours && `leave ${ours} out of the method: the kind of job, charge, spin and cores come from the keywords`;
  },
  placeholders: (job) => ({
    method: methodFor(job),
    spin_polarization: unpairedValenceElectrons(job.calculation),
  }),
  launch(job, { executable, folder, env }) {
    const stem = fileStem(job);
    const args = commandArguments(job);
    const isGfn0 = /--gfn ?0\b/.test(args.join(' '));
    const geometryFile = `${stem}.${isGfn0 ? 'coord' : 'xyz'}`;
    const plain = {
      files: {
        [`${stem}.inp`]: withIsotopes(jobInput(xtb, job), job),
        [geometryFile]: (isGfn0 ? coordFile : xyzFile)(job.atoms),
      },
      inputFile: `${stem}.inp`,
      executable,
      args: [geometryFile, ...args, '--input', `${stem}.inp`],
      stdoutFile: `${stem}.out`,
      env: {
        OMP_STACKSIZE: env.OMP_STACKSIZE ?? '512M',
        // Left buffered, standard output has standard error's lines land in the middle of its tables.
        GFORTRAN_UNBUFFERED_PRECONNECTED: 'y',
        ...(isGfn0 && { XTBPATH: parameterPath(executable, env) }),
      },
    };
    return isForceField(job) ? withTopology(plain, job, folder) : plain;
  },
  restartFiles(job) {
    if (isLoneAtom(job) || job.rescues?.at(-1) === FROM_GFN1) return [];
    if (!isForceField(job)) return [{ from: 'xtbrestart', to: 'xtbrestart', required: false }];
    // A topology lists only the hydrogen bonds that were within reach at the start. Where the bonds are sure to be the
    // same, the Freq makes its own, so that a missed one shows in its energy. Other bonds would be another surface.
    if (job.kind === 'Freq' && hasFixedBonds(job.calculation.prototype)) return [];
    return [{ from: TOPOLOGY_FILE, to: TOPOLOGY_FILE, required: job.kind === 'Freq' }];
  },
  outputFile: standardOutputFile,
  readOutput: readXtbOutput,
  async readJob(job, folder) {
    const printed = await readXtbOutput(join(folder, xtb.outputFile(job)));
    const guessed = isForceField(job) ? monomerCharges(job.calculation).guessed : undefined;
    const reading = guessed ? { ...printed, remarks: [`GFN-FF has the charge on ${guessed.name}`] } : printed;
    if (job.kind !== 'Freq' || printed.failure !== null) return reading;
    // A frequency job prints no geometry, and the preparation of a rescue no vibrations.
    return { ...reading, atoms: printed.atoms ?? job.atoms };
  },
  // xtb prints no modes, and of a linear structure it zeroes the five lowest, imaginary ones too.
  readHessian: (job, folder) => readXtbHessian(join(folder, 'hessian'), 3 * job.atoms.length),
  rescues,
  remedy({ cause }, { method }) {
    if (cause !== 'scf') return undefined;
    const hot = 'add `--etemp 1000` to the method';
    return /GFN-?1|--gfn ?1/i.test(method)
      ? `Check charge and multiplicity, or ${hot}.`
      : `Use \`method GFN1\`, which converges on metal clusters where GFN2 does not, or ${hot}.`;
  },
};
