import { writeFileSync } from 'node:fs';
import { isMetal, isNobleGas } from '../chemistry/elements.js';
import { atomicNumbersOf, formulaOf, monomersOf, type Prototype } from '../chemistry/prototype.js';
import { quote } from '../formats/numbers.js';
import { methodOf } from '../programs/builtin/methods.js';
import type { Calculation } from '../programs/job.js';
import { ADAPTERS, findAdapter, findProgram } from '../programs/registry.js';
import { chooseState } from '../search/input/first-state.js';
import { DEFAULT_SETTINGS, KEYWORDS } from '../search/input/keywords.js';
import { formatStarter, type Starter } from '../search/input/starter.js';
import { readTypedCluster } from '../search/input/typed-cluster.js';
import { errorCode, errorMessage, UserError } from '../system/errors.js';

export interface InitOptions {
  readonly composition: string;
  readonly program?: string;
  readonly name?: string;
  readonly charge?: number;
  readonly multiplicity?: number;
  readonly file?: string;
}

type System = Pick<Calculation, 'prototype' | 'charge' | 'multiplicity'>;

/** The quick ones first. Others, such as force fields and ASE, suit only some clusters and have to be asked for. */
const GENERAL_PROGRAMS = ['xtb', 'MOPAC', 'ORCA', 'g16', 'g09', 'g03', 'AMS', 'ADF', 'NWChem'];

function checked(keyword: 'name' | 'program', text: string): string {
  const { schema, expected } = KEYWORDS[keyword].type;
  const value = schema.safeParse(text).data;
  if (value?.toLowerCase() === text.toLowerCase() && !text.startsWith('#')) return value;
  throw new UserError(`--${keyword} takes ${expected}; found ${quote(text)}.`);
}

/** A cluster with a core of metal, be it under ligands. Salts, oxides and solvated ions have none. */
function hasMetalCore(prototype: Prototype): boolean {
  const isMostlyMetal = (atomicNumbers: readonly number[]): boolean =>
    atomicNumbers.filter(isMetal).length > Math.max(1, atomicNumbers.length / 2);
  const bareAtoms = monomersOf(prototype).flatMap(({ fragment: { atoms, charge } }) =>
    atoms.length === 1 && !charge && !isNobleGas(atoms[0].atomicNumber) ? [atoms[0].atomicNumber] : [],
  );
  return isMostlyMetal(bareAtoms) || isMostlyMetal(atomicNumbersOf(prototype));
}

/** The first of the built-in methods that can treat the cluster. */
function builtInMethod(system: System, methods: readonly string[]): string | undefined {
  const { processors, memory: memoryMb, max_scf: maxScf, max_opt: maxOpt } = DEFAULT_SETTINGS;
  return methods.find((method) => {
    try {
      methodOf({ ...system, program: 'builtin', method, processors, memoryMb, maxScf, maxOpt });
      return true;
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  });
}

function chooseLevel(
  system: System,
  requested: string | undefined,
): Pick<Starter, 'program' | 'method' | 'methodReason'> {
  const installed = ADAPTERS.filter((adapter) => adapter.find(process.env) !== undefined).map(({ key }) => key);
  const program = requested ?? GENERAL_PROGRAMS.find((key) => installed.includes(key));
  if (program === undefined || program === 'builtin') {
    // Unasked, Lennard-Jones stands only for what it describes.
    const allNoble = atomicNumbersOf(system.prototype).every(isNobleGas);
    const hasIons = system.prototype.some(({ fragment }) => fragment.charge !== undefined);
    const general = program || allNoble ? [...(hasIons ? [] : ['LJ']), 'Rigid'] : [];
    const method = builtInMethod(system, ['TIP4P', 'Gupta', ...general]);
    if (method) return { program: 'builtin', method };
    if (program) throw new UserError(`No built-in method treats ${formulaOf(system.prototype)}. Try --program xtb.`);
  }
  const key = program ?? GENERAL_PROGRAMS[0];
  if (key === 'xtb' && hasMetalCore(system.prototype)) {
    return {
      program: key,
      method: 'GFN1',
      methodReason: "The method is GFN1, since GFN2's SCF often fails on metals.",
    };
  }
  return { program: key, method: findProgram(key)?.defaultMethod ?? '' };
}

/** Writes a commented input file, and never over another. */
export async function init(options: InitOptions): Promise<void> {
  const cluster = readTypedCluster(options.composition);
  const state = chooseState(cluster, options);
  const [{ prototype }, { charge, multiplicity }] = [cluster, state];
  // Brackets would need quoting in a shell.
  const formula = formulaOf(prototype).replace(/\W+/g, '_').slice(0, 40).replace(/^_|_$/g, '');
  const name = checked('name', options.name ?? (formula || DEFAULT_SETTINGS.name));
  const requested = options.program === undefined ? undefined : checked('program', options.program);
  const level = chooseLevel({ prototype, charge, multiplicity }, requested);
  // A built-in potential has no electrons, so its results do not depend on charge or spin.
  const cautions = level.program === 'builtin' && level.method !== 'Rigid' ? [] : state.cautions;
  const text = formatStarter({ name, cluster, state: { ...state, cautions }, ...level });

  const file = options.file ?? `${name}.in`;
  try {
    writeFileSync(file, text, { flag: 'wx' });
  } catch (error) {
    const cause = errorCode(error) === 'EEXIST' ? 'exists already' : `cannot be written (${errorMessage(error)})`;
    throw new UserError(`${file} ${cause}. Choose another --name or --file.`);
  }
  const adapter = findAdapter(level.program);
  console.log(
    `Wrote ${file}: ${formulaOf(prototype)}, charge ${charge}, multiplicity ${multiplicity}, on ${level.program}${level.program === 'builtin' ? ` ${level.method}` : ''}.`,
  );
  for (const note of cluster.notes) console.log(`  ${note}`);
  if (options.charge === undefined) console.log(`  The charge is ${state.chargeReason}. --charge sets it.`);
  if (options.multiplicity === undefined)
    console.log(`  The multiplicity is ${state.multiplicityReason}. --multiplicity sets it.`);
  if (level.methodReason) console.log(`  ${level.methodReason}`);
  for (const warning of [...cluster.warnings, ...cautions]) console.log(`WARNING: ${warning}`);
  if (adapter && !adapter.find(process.env)) console.log(`${adapter.key} was not found here. ${adapter.installHint}`);
  console.log(`Look it over, then start the search with: cluster-search ${file}`);
}
