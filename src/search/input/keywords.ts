import { findProgram, PROGRAM_KEYS } from '../../programs/registry.js';
import { LIMITS } from '../../formats/limits.js';
import { withoutComment, wordsOf } from '../../formats/text.js';
import {
  DURATION,
  ENERGY,
  ENERGY_RANGE_OR_NONE,
  FILE_WORD,
  FILE_WORD_OR_EMPTY,
  FLAG,
  integer,
  oneOf,
  real,
  REST_OF_LINE,
  unbounded,
  words,
  type ValueType,
} from '../../formats/values.js';

export interface Keyword<T> {
  readonly type: ValueType<T>;
  readonly defaultValue: T;
  /** The reference shows this in place of a default that depends on the program. */
  readonly defaultText?: string;
  /** One or two sentences of Markdown, for the help and the reference page. */
  readonly meaning: string;
}

function keyword<T>(type: ValueType<T>, defaultValue: NoInfer<T>, meaning: string): Keyword<T> {
  return { type, defaultValue, meaning };
}

export function optional<T>(type: ValueType<T>, meaning: string): Keyword<T | null> {
  return { type, defaultValue: null, meaning };
}

/** Reads what follows a keyword on its line. */
export function readValue<T>(name: string, { type }: Keyword<T>, rest: string): { value: T } | { fault: string } {
  const result = type.schema.safeParse(type.wholeLine ? rest.trim() : wordsOf(withoutComment(rest)).join(' '));
  if (result.success) return { value: result.data };
  return { fault: `${name} takes ${type.expected}; ${result.error.issues[0].message}` };
}

export const ADAPTIVE_RMSD_RESOLUTION_ANGSTROM = 0.1;

const PROGRAM = oneOf<string>(PROGRAM_KEYS, (spelling) => findProgram(spelling)?.key);
const BUILDS = integer(0, LIMITS.builds);
const CYCLES = integer(1, 10_000_000);

const system = {
  name: keyword(FILE_WORD, 'c', 'What the names of files and candidates start with.'),
  composition: keyword(
    words('pairs of a name and an amount, such as `Na 1 @ H2O 6`'),
    'H 1 H2O 2',
    'The elements and fragments of the cluster. A build places everything before an `@` first. A range, as in `H2O 1-6`, makes a series.',
  ),
  charge: keyword(integer(-1000, 1000), 1, 'The total charge. Mind the default: a neutral cluster needs `charge 0`.'),
  multiplicity: keyword(
    integer(1, 1000),
    1,
    '2S + 1. It must suit the number of electrons. Several, as in `1 3 5`, make a series.',
  ),
};

const calculation = {
  program: keyword(PROGRAM, 'ORCA', 'What calculates energies, geometries and frequencies.'),
  method: optional(
    REST_OF_LINE,
    "The level of theory in the program's own words, with `\\n` for a line break, or `template` to use your own input files. Unset, it is the program's default.",
  ),
  processors: keyword(integer(1, 10_000), 1, 'Cores for one job.'),
  memory: {
    ...keyword(integer(1, 100_000_000), 2000, 'MB for one job, over all its cores.'),
    defaultText: '2000, or for ORCA, Gaussian, NWChem and PySCF up to 2000 a core',
  },
  max_scf: {
    ...keyword(CYCLES, 50, 'The most SCF cycles. A limit in `method` overrules it.'),
    defaultText: "at least 50 and the program's own",
  },
  max_opt: {
    ...keyword(
      CYCLES,
      50,
      'The most steps of one geometry optimisation. A limit in `method` overrules it. `builtin` counts 200 of its own as one.',
    ),
    defaultText: "at least 50 and the program's own",
  },
  job_time_limit: optional(DURATION, 'A job that runs longer is ended, and its candidate fails.'),
};

const start = {
  '1D': keyword(BUILDS, 0, 'Builds with the fragments on a line.'),
  '2D': keyword(BUILDS, 0, 'Builds with the fragments in a plane.'),
  '3D': keyword(BUILDS, 0, 'Builds with the fragments in space.'),
  scale: keyword(real(0.01, 100), 1, 'Stretches a build: above 1 it is looser, below 1 tighter. Matings ignore it.'),
  restart: keyword(
    FLAG,
    1,
    'Start from `<name>_population.xyz` if there is one. With 0, earlier files go into a backup folder.',
  ),
  reoptimize: keyword(FLAG, 0, 'Optimise all of `<name>_population.xyz` again, as after a change of method.'),
  build: keyword(FLAG, 0, 'Do the builds even where a restart brought a population.'),
  seed: optional(
    integer(0, Number.MAX_SAFE_INTEGER),
    'Fixes the random numbers: with `parallel 1` the libraries come out the same, byte for byte. Unset, one is drawn and printed.',
  ),
};

const optimisation = {
  max_freq: keyword(
    integer(0, 100),
    3,
    'The most frequency jobs for a candidate, those of the saddle points that led to it included. With 0 nothing is calculated.',
  ),
  freq_window: optional(
    ENERGY_RANGE_OR_NONE,
    'Only structures this close to the best minimum get frequencies, and so a place in the population. The rest go into `<name>_unverified.xyz`. Unset, all get them.',
  ),
  nfreq_cutoff: keyword(unbounded('cm⁻¹'), 0, 'A structure is a minimum if its lowest vibration lies above this.'),
  nfreq_bifurcate: keyword(FLAG, 1, 'Leave a saddle point in both directions of its lowest mode.'),
  nfreq_displacement: keyword(real(-100, 100, 'Å'), 0.5, 'The length of the step off a saddle point.'),
  keep_fail: keyword(FLAG, 0, "Keep the program's output of a failed job."),
  reorient: keyword(FLAG, 1, 'Lay each structure along its principal axes, the longest along x.'),
};

const identity = {
  duplicate: keyword(
    integer(0, 2),
    2,
    'What an optimised structure is compared with, to spare its frequency job: 0 nothing, 1 the population, 2 every stationary point.',
  ),
  energy_resolution: keyword(ENERGY, 1.6e-4, 'Duplicates differ by less in energy. Negative drops the test.'),
  repulsion_resolution: keyword(
    ENERGY,
    0.05,
    'Duplicates differ by less in nuclear repulsion. Negative drops the test. Where neither this nor `rmsd_resolution` is set, structures that overlay are duplicates too.',
  ),
  rmsd_resolution: optional(
    unbounded('Å'),
    `Duplicates differ by less in RMSD; this replaces the repulsion test. Unset, it is ${ADAPTIVE_RMSD_RESOLUTION_ANGSTROM} under \`strategy adaptive\` and off otherwise. Negative is off.`,
  ),
  energy_window: keyword(
    ENERGY,
    0.16,
    'How far above its best structure the population reaches. Negative is no bound.',
  ),
};

const breeding = {
  strategy: keyword(
    oneOf(['classic', 'adaptive']),
    'classic',
    '`classic` is the cut and splice of cluster 1.2. `adaptive` has more operators, and favours those that succeed.',
  ),
  rigid: optional(
    words('names of fragments'),
    'Under `strategy adaptive`, these fragments keep their conformation. All others turn their torsions and pucker their rings.',
  ),
  tautomers: keyword(
    FLAG,
    0,
    'Also try protons on other sites, within and between molecules. Needs `strategy adaptive`.',
  ),
  mating_probability: keyword(
    integer(1, 3),
    1,
    'How parents are drawn: 1 by Boltzmann weight, 2 falling linearly with energy, 3 all alike.',
  ),
  mating_energy: keyword(
    ENERGY,
    -1,
    "The energy scale of the Boltzmann weight. Negative takes the population's range.",
  ),
  mating_max: keyword(integer(0, 10_000), 3, 'Cuts to try before a mating fails. Also spelt `max_mate_try`.'),
  mating_rebuild: keyword(FLAG, 1, 'Put a 3D build in the place of a failed mating.'),
  screen_program: optional(
    oneOf(['builtin', 'xtb', 'MOPAC', 'ASE', 'none']),
    'Relaxes many trials cheaply, so that only the best become candidates. Needs `strategy adaptive`. Unset, a `builtin` search screens with itself and others do not screen.',
  ),
  screen_method: optional(REST_OF_LINE, 'The `method` of `screen_program`.'),
  screen_trials: optional(integer(1, 100_000), 'Trials relaxed for each mating. Unset, it is chosen for you.'),
};

const end = {
  matings: keyword(integer(0, LIMITS.matings), 1, 'Stop after this many matings.'),
  unchanged: keyword(
    integer(-LIMITS.matings, LIMITS.matings),
    0,
    'Stop after this many matings in a row that leave the population as it was. 0 or less is never.',
  ),
  target_energy: optional(ENERGY, 'Stop at a verified minimum at or below this energy.'),
  refine: keyword(
    integer(0, 100_000),
    0,
    'At the end, optimise this many of the best again at another level. It is short for a stage named `refined`.',
  ),
  refine_program: optional(PROGRAM, 'The `program` of that level. Unset, it is that of the search.'),
  refine_method: optional(REST_OF_LINE, "The `method` of that level. Unset, it is that program's default."),
  temperature: keyword(real(0.001, 100_000, 'K'), 298.15, 'For free energies and Boltzmann populations.'),
};

const series = {
  series_seeds: keyword(
    integer(0, 1000),
    3,
    'How many structures a search of a series gets from each neighbouring size, and from each other multiplicity.',
  ),
  charge_carrier: optional(
    words('the name of a fragment'),
    'The fragment that keeps the charge when the cluster is taken apart. A series asks for it where that is not clear.',
  ),
  fragment_multiplicity: optional(
    words('pairs of a name and a multiplicity, such as `Fe 5`'),
    "The multiplicities of the free fragments, for binding energies. Unset, an atom's is that of its ground state, and a molecule's the lowest.",
  ),
};

const spectra = {
  ir_scale: keyword(real(0.1, 10), 1, 'Multiplies the harmonic frequencies of IR spectra. Free energies ignore it.'),
  ir_width: keyword(real(0.1, 1000, 'cm⁻¹'), 20, 'The full width of an IR line at half its height.'),
  ir_measured: optional(
    words('the path of a file'),
    'A measured IR spectrum, in two columns: cm⁻¹ and absorbance. The isomers are ranked by their match to it.',
  ),
};

const running = {
  parallel: optional(
    integer(1, 1000),
    'Candidates in flight at once. Unset, it is cores ÷ `processors`, in each stage by its own.',
  ),
  wall_time: optional(DURATION, 'The run suspends after this long, and the same command goes on with it.'),
  keep_histories: keyword(
    integer(0, LIMITS.matings),
    2000,
    "How many finished candidates stay in Temporal's UI. Results are kept regardless.",
  ),
};

const utilities = {
  inputs: keyword(FLAG, 0, "Write the program's input files for one 3D build, and exit."),
  test: keyword(FLAG, 0, 'Run each kind of job once on one 3D build, and exit.'),
  filter: optional(FILE_WORD_OR_EMPTY, 'Sort and filter `<name>_viable.xyz` into `<name>_<filter>.xyz`, and exit.'),
};

export const KEYWORD_SECTIONS: Readonly<Record<string, Readonly<Record<string, Keyword<unknown>>>>> = {
  'The cluster': system,
  'The calculation': calculation,
  'The first population': start,
  'Optimising a candidate': optimisation,
  'Duplicates and acceptance': identity,
  Breeding: breeding,
  'The end of a search': end,
  Series: series,
  'IR spectra': spectra,
  Running: running,
  'Utility runs': utilities,
};

export const KEYWORDS = {
  ...system,
  ...calculation,
  ...start,
  ...optimisation,
  ...identity,
  ...breeding,
  ...end,
  ...series,
  ...spectra,
  ...running,
  ...utilities,
};

export const KEYWORD_ALIASES: Readonly<Record<string, KeywordName>> = { max_mate_try: 'mating_max' };

export type KeywordName = keyof typeof KEYWORDS;

/** Every keyword's value, as plain JSON. Flags are numbers, times are seconds, energies are Eh, and unset is null. */
type KeywordValues = { readonly [Name in KeywordName]: (typeof KEYWORDS)[Name]['defaultValue'] };

export type Settings = KeywordValues & {
  /**
   * Present where the repulsion test applies only by default, so that structures which overlay are duplicates too.
   * It follows from the keywords and is none itself. The records of release 0.1.0 lack it.
   */
  readonly overlay_duplicates?: true;
};

export const DEFAULT_SETTINGS: Settings = Object.fromEntries(
  Object.entries(KEYWORDS).map(([name, { defaultValue }]) => [name, defaultValue]),
) as KeywordValues;

/** The keywords whose values differ. A keyword that `stored` is too old to know counts as its default. */
export function changedKeywords(stored: Partial<Settings>, now: Settings): KeywordName[] {
  const before = { ...DEFAULT_SETTINGS, ...stored };
  return (Object.keys(KEYWORDS) as KeywordName[]).filter((name) => before[name] !== now[name]);
}
