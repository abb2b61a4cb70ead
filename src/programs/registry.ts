import type { Adapter } from './adapter.js';
import { adf } from './adf/adf-adapter.js';
import { adfUff } from './adf/uff-adapter.js';
import { ams } from './adf/ams-adapter.js';
import { ase } from './ase/adapter.js';
import { efpmd } from './efpmd/adapter.js';
import { g03, g09, g16 } from './gaussian/adapter.js';
import { mopac } from './mopac/adapter.js';
import { nwchem } from './nwchem/adapter.js';
import { orca } from './orca/adapter.js';
import { pyscf } from './pyscf/adapter.js';
import { xtb } from './xtb/adapter.js';

/** What the search needs to know of a program, be it built in or a process of its own. */
export interface Program {
  readonly key: string;
  readonly defaultMethod: string;
  readonly followsModes: boolean;
  readonly canReoptimise: boolean;
}

const BUILTIN: Program = { key: 'builtin', defaultMethod: 'LJ', followsModes: true, canReoptimise: false };

const adapters: Adapter[] = [orca, g03, g09, g16, adf, ams, adfUff, mopac, efpmd, xtb, nwchem, pyscf, ase];
const keys: string[] = [...adapters.map(({ key }) => key), BUILTIN.key];

export const ADAPTERS: readonly Adapter[] = adapters;
export const PROGRAM_KEYS: readonly string[] = keys;

/** Adds a program. Every process that reads the input or runs its jobs has to do so. */
export function registerAdapter(adapter: Adapter): void {
  if (findProgram(adapter.key)) throw new Error(`There is a program named ${adapter.key} already.`);
  adapters.push(adapter);
  keys.push(adapter.key);
}

/** The key may be in any letter case. `builtin` is no process, and has no adapter. */
export function findAdapter(key: string): Adapter | undefined {
  return adapters.find((adapter) => adapter.key.toLowerCase() === key.toLowerCase());
}

/** The spelling may be in any letter case. */
export function findProgram(spelling: string): Program | undefined {
  if (spelling.toLowerCase() === BUILTIN.key) return BUILTIN;
  const adapter = findAdapter(spelling);
  if (!adapter) return undefined;
  const { key, defaultMethod, followsModes, templates } = adapter;
  return { key, defaultMethod, followsModes, canReoptimise: templates.ReOpt !== undefined };
}
