import { errorCode, UserError } from '../system/errors.js';
import { quote } from '../formats/numbers.js';
import { faultAt, UNREADABLE } from '../formats/text.js';
import { coordinateLines } from '../programs/job-input.js';
import type { Reading } from '../programs/job.js';
import { ADAPTERS, findAdapter } from '../programs/registry.js';

const NUMBERS_A_LINE = 8;

async function read(output: string, program: string): Promise<Reading> {
  // One reader serves all versions of Gaussian.
  const adapter = findAdapter(program.replace(/^gaussian$/i, 'g16'));
  if (!adapter) {
    const keys = ADAPTERS.map(({ key }) => key).join(', ');
    throw new UserError(`--program takes one of ${keys}; found ${quote(program)}.`);
  }
  try {
    return await adapter.readOutput(output);
  } catch (error) {
    const fault = UNREADABLE[errorCode(error) ?? ''];
    throw fault ? faultAt(output, undefined, fault) : error;
  }
}

function inColumns(values: readonly number[]): string {
  return values.map((value, i) => (i % NUMBERS_A_LINE === 0 ? '\n' : '') + value.toFixed(2).padStart(10)).join('');
}

function describe(reading: Reading): string {
  const { programVersion, energyHartree, converged, failure, atoms, frequenciesPerCm, irIntensitiesKmPerMol } = reading;
  const rows = {
    Version: programVersion,
    Result: failure ? `failed (${failure.cause}): ${failure.detail}` : 'complete',
    Energy: energyHartree === null ? null : `${energyHartree.toFixed(9)} Eh`,
    Optimisation: converged === null ? null : converged ? 'converged' : 'not converged',
    Atoms: atoms && `${atoms.length}, in Å\n${coordinateLines(atoms)}`,
    Vibrations: frequenciesPerCm && `${frequenciesPerCm.length}, in cm⁻¹${inColumns(frequenciesPerCm)}`,
    ...(irIntensitiesKmPerMol && { Intensities: `IR, in km/mol${inColumns(irIntensitiesKmPerMol)}` }),
  };
  return Object.entries(rows)
    .map(([label, value]) => label.padEnd(14) + (value ?? 'none'))
    .join('\n');
}

/** Prints what a search would read in a program's output. A failed job is an answer like any other. */
export async function inspect(output: string, options: { program: string; json?: boolean }): Promise<void> {
  const reading = await read(output, options.program);
  if (!options.json) return console.log(describe(reading));
  const { energyHartree: energy, converged, failure, atoms, frequenciesPerCm: frequencies } = reading;
  console.log(JSON.stringify({ energy, converged, failure: failure?.cause ?? null, atoms, frequencies }));
}
