import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { prototypeAtoms } from '../../chemistry/prototype.js';
import { packageFile } from '../../system/package-files.js';
import type { Adapter, Environment } from '../adapter.js';
import { jobInput } from '../job-input.js';
import type { Calculation, JobKind } from '../job.js';

/** A first import from a network disk can take minutes. */
const ANSWER_LIMIT_MS = 300_000;
const SPACING_ANGSTROM = 3;

/** Lets PySCF read an input of each kind, with the atoms in a row, and gives the first fault that it finds. */
export async function faultInInputs(
  pyscf: Adapter,
  calculation: Calculation,
  kinds: readonly JobKind[],
  env: Environment,
): Promise<string | undefined> {
  const python = pyscf.find(env);
  if (python === undefined) return undefined;
  const row = prototypeAtoms(calculation.prototype);
  const atoms = row.map(({ element }, index) => ({ element, x: 0, y: 0, z: SPACING_ANGSTROM * index }));
  const folder = await mkdtemp(join(tmpdir(), 'cluster-search-'));
  try {
    for (const kind of kinds) {
      await writeFile(join(folder, kind), jobInput(pyscf, { kind, root: kind, rootPath: kind, atoms, calculation }));
    }
    const answer = await execa(python, [packageFile('assets/pyscf_job.py'), '--check', ...kinds], {
      ...{ cwd: folder, env: { ...env, OMP_NUM_THREADS: '1' }, extendEnv: false },
      ...{ stdin: 'ignore', all: true, timeout: ANSWER_LIMIT_MS, reject: false },
    });
    const output = String(answer.all ?? '').trim();
    if (/^@ Done$/m.test(output)) return undefined;
    const lastWords = answer.timedOut ? 'it gave no answer' : output.split('\n').at(-1);
    return /^@ Error \(input\) (.*)/m.exec(output)?.[1] ?? `PySCF does not start under ${python}: ${lastWords}`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
