import { dirname, join, resolve } from 'node:path';
import { readIfPresent } from '../../system/files.js';
import { elementOf } from '../../chemistry/elements.js';
import { centre, type Structure } from '../../chemistry/geometry.js';
import { isLinear } from '../../chemistry/linearity.js';
import { monomerAtoms, monomersOf, type Fragment, type Prototype } from '../../chemistry/prototype.js';
import { bestRotation } from '../../chemistry/superpose.js';
import { centreOfMass, rotationFromQuaternion, type Vector } from '../../chemistry/vectors.js';
import type { Adapter, Environment } from '../adapter.js';
import { findByVariable } from '../executables.js';
import { jobInput, plainFiles, standardOutputFile } from '../job-input.js';
import type { Job } from '../job.js';
import { readEfpmdOutput } from './reader.js';

const OPT_OUTPUT = 'previous.Opt.out';

function template(settings: string): string {
  return `${settings}\n%(method)s\n%(library_paths)s\n%(xyz)s\n`;
}

/** The centre of mass, and the rotation from the frame in which the fragment is defined. */
function placement(fragment: Fragment, atoms: Structure): Vector[] {
  const masses = fragment.atoms.map(({ atomicNumber }) => elementOf(atomicNumber).massAmu);
  return [centreOfMass(atoms, masses), ...rotationFromQuaternion(...bestRotation(fragment.atoms, centre(atoms)))];
}

/** Three atoms place a fragment whatever frame its definition has, unless they are fewer or in a line. */
function isPlacedByPoints(prototype: Prototype): boolean {
  return prototype.every(({ fragment }) => !isLinear(fragment.atoms.slice(0, 3)));
}

/** The last placement that an optimisation printed. */
function restartLines(output: string): string | undefined {
  const blocks = /^fragment [^]*?(?=\s*ENERGY COMPONENTS)/m.exec(output.slice(output.lastIndexOf('RESTART DATA')));
  return blocks ? `coord xyzabc\n${blocks[0]}` : undefined;
}

function fragmentLines({ atoms, calculation: { prototype } }: Job): string {
  const byPoints = isPlacedByPoints(prototype);
  const blocks = monomersOf(prototype).flatMap((monomer) => {
    const own = monomerAtoms(atoms, monomer);
    const rows = byPoints ? own.slice(0, 3) : placement(monomer.fragment, own);
    return [
      `fragment ${monomer.fragment.name}`,
      ...rows.map(({ x, y, z }) => [x, y, z].map((value) => value.toFixed(12).padStart(19)).join(' ')),
    ];
  });
  return [`coord ${byPoints ? 'points' : 'rotmat'}`, ...blocks].join('\n');
}

/** A job runs in a folder of its own, where efpmd's default for the user's fragments, `.`, holds none. */
function libraryPaths({ rootPath, calculation: { prototype } }: Job, env: Environment): string {
  const hasOwn = prototype.some(({ fragment }) => !/_L$/i.test(fragment.name));
  return [
    ...(env.EFPMD_FRAGLIB ? [`fraglib_path "${resolve(env.EFPMD_FRAGLIB)}"`] : []),
    ...(hasOwn ? [`userlib_path "${resolve(env.EFPMD_USERLIB || dirname(rootPath))}"`] : []),
  ].join('\n');
}

export const efpmd: Adapter = {
  key: 'EFPMD',
  defaultMethod: 'terms elec pol disp xr',
  defaultLimits: { maxOpt: 100 },
  limitsInMethod(method) {
    const steps = /^\s*max_steps +(\d+)/im.exec(method)?.[1];
    return steps ? { maxOpt: Number(steps) } : {};
  },
  // Forward differences show imaginary modes of 25 cm⁻¹ at true minima.
  templates: {
    Opt: template('run_type opt\nmax_steps %(max_opt)d'),
    Freq: template('run_type hess\nhess_central true'),
    SinglePoint: template('run_type sp'),
  },
  atomTemplate: template('run_type sp'),
  followsModes: false,
  installHint: 'Build it from github.com/ilyak/libefp, and set EFPMD to the path of the executable `efpmd`.',
  find: (env) => findByVariable(env, 'EFPMD', 'efpmd'),
  check: ({ singlePointOnly, prototype }) =>
    singlePointOnly && prototype.some(({ fragment: { atoms } }) => atoms.length > 1 && isLinear(atoms))
      ? 'the energy of a linear effective fragment depends on its turn about its own axis, which a geometry does not give; use `job opt`'
      : undefined,
  placeholders: (job, env) => ({ xyz: fragmentLines(job), library_paths: libraryPaths(job, env) }),
  launch(job, { executable, folder, env }) {
    const xyz = restartLines(readIfPresent(join(folder, OPT_OUTPUT)) ?? '');
    const files = plainFiles(job, jobInput(efpmd, job, env, xyz === undefined ? {} : { xyz }));
    return { ...files, executable, args: [files.inputFile] };
  },
  // A linear fragment's lone pairs make its energy depend on its turn about its own axis, which its atoms do not show.
  restartFiles: (job) =>
    job.kind === 'Freq' && !isPlacedByPoints(job.calculation.prototype)
      ? [{ from: standardOutputFile(job), to: OPT_OUTPUT, required: true }]
      : [],
  outputFile: standardOutputFile,
  readOutput: readEfpmdOutput,
};
