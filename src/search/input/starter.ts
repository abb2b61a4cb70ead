import { isNobleGas } from '../../chemistry/elements.js';
import { monomersOf, type Prototype } from '../../chemistry/prototype.js';
import { isFlexible } from '../../genetics/flexible/propose.js';
import { findAdapter } from '../../programs/registry.js';
import type { FirstState } from './first-state.js';
import type { TypedCluster } from './typed-cluster.js';

/** What a first input file says about one cluster. */
export interface Starter {
  readonly name: string;
  readonly cluster: TypedCluster;
  readonly state: FirstState;
  readonly program: string;
  readonly method: string;
  /** Why the method is not the program's default, in a whole sentence. */
  readonly methodReason?: string;
}

/** A keyword's line with its remark beside it. */
function setting(text: string, remark: string): string {
  return `${text.padEnd(24)} # ${remark}`;
}

/** The lines that replace those defaults of cluster 1.2 which do not suit the program. */
function adviceFor(program: string, method: string): string[] {
  if (program === 'builtin') {
    const window = setting('energy_window -1', 'LJ counts in units of epsilon, where the usual window is too narrow');
    return method === 'LJ' ? [window] : [];
  }
  const adapter = findAdapter(program);
  const hasOwnLimit = adapter?.defaultLimitsFor !== undefined || adapter?.defaultLimits?.maxOpt !== undefined;
  const noisy = program === 'EFPMD' || program === 'ADFUFF';
  return [
    ...(hasOwnLimit ? [] : [setting('max_opt 500', 'steps of one optimisation; loose clusters need many')]),
    ...(noisy ? [setting('nfreq_cutoff -10', 'numerical noise gives true minima small imaginary modes')] : []),
    ...(program === 'EFPMD'
      ? ["# libefp's own fragments end in _L, as H2O_L does. Any other needs its .efp file."]
      : []),
  ];
}

/** The isomers of bonded atoms lie several times further apart than the packings of molecules. */
function frequencyWindow(prototype: Prototype, method: string): string {
  if (method === 'LJ') return '3';
  const bondedAtoms = monomersOf(prototype).filter(
    ({ fragment: { atoms } }) => atoms.length === 1 && !isNobleGas(atoms[0].atomicNumber),
  );
  return bondedAtoms.length > 1 ? '20 kcal/mol' : '5 kcal/mol';
}

/** A commented input file that runs as it is. */
export function formatStarter({ name, cluster, state, program, method, methodReason }: Starter): string {
  const fragments = monomersOf(cluster.prototype).length;
  const bends = !/^(builtin|EFPMD)$/.test(program) && isFlexible(cluster.prototype, {});
  const isSingle = fragments === 1 && !bends;
  const lines = [
    '# An input for cluster-search. `cluster-search keywords` explains every keyword.',
    '',
    setting(`name ${name}`, 'files and structures start with this'),
    ...cluster.definitions,
    setting(`composition ${cluster.text}`, 'elements or fragments, each with its amount'),
    ...state.cautions.map((caution) => `# WARNING: ${caution}`),
    setting(`charge ${state.charge}`, state.chargeReason),
    setting(`multiplicity ${state.multiplicity}`, `2S + 1, ${state.multiplicityReason}`),
    '',
    '# The level of theory. `cluster-search doctor` shows which programs are installed.',
    ...(methodReason === undefined ? [] : [`# ${methodReason}`]),
    `program ${program}`,
    `method ${method.replaceAll('\n', '\\n')}`,
    ...adviceFor(program, method),
    '',
    '# How hard to look. Running the file again after its end goes on from what was found.',
    'strategy adaptive',
    setting(`3D ${isSingle ? 1 : 10}`, 'random structures to start from'),
    setting(
      `matings ${isSingle ? 0 : Math.min(200, 10 * fragments + (bends ? 50 : 0))}`,
      'structures bred from the best so far',
    ),
    setting(
      `freq_window ${frequencyWindow(cluster.prototype, method)}`,
      'structures further above the best get no frequencies',
    ),
    setting('# tautomers 1', 'also try protons on other sites'),
    setting('# unchanged 30', 'stop early after this many matings that bring nothing new'),
    setting('# seed 1', 'with `parallel 1`, repeat a search exactly'),
    '',
    '# To optimise the best structures again at a higher level:',
    '# refine 5',
    '# refine_program ORCA',
    '# refine_method r2SCAN-3c',
  ];
  return `${lines.join('\n')}\n`;
}
