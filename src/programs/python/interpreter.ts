import { spawnSync } from 'node:child_process';
import type { Environment } from '../adapter.js';
import { findByVariable } from '../executables.js';

const ANSWER_LIMIT_MS = 60_000;
// The probe imports nothing of the package, and so answers at once.
const PROBE =
  'import importlib.util as u, sys; del sys.path[0]; u.find_spec(sys.argv[1]).origin and print(sys.executable)';
const interpreters = new Map<string, string>();

/** Finds a Python that has a package. Its own path spares every job the start of a version manager's script. */
export function findPython(env: Environment, variable: string, packageName: string): string | undefined {
  const python = findByVariable(env, variable, 'python3', 'python');
  if (python === undefined) return undefined;
  const key = `${packageName} ${python}`;
  if (!interpreters.has(key)) {
    const answer = spawnSync(python, ['-c', PROBE, packageName], { env, encoding: 'utf8', timeout: ANSWER_LIMIT_MS });
    // A wrapper that the user names may set up more than the path of the interpreter tells.
    if (answer.status === 0 && answer.stdout.trim())
      interpreters.set(key, env[variable] ? python : answer.stdout.trim());
  }
  return interpreters.get(key);
}
