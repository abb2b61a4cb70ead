import { resolve } from 'node:path';
import { execa } from 'execa';
import { writeAtomically } from '../system/files.js';
import { Layout } from '../archive/layout.js';
import { errorMessage, UserError } from '../system/errors.js';
import { readInput } from '../search/input/input.js';
import { readSeries } from '../search/series/read-series.js';
import { packageFile } from '../system/package-files.js';
import { findAdapter } from '../programs/registry.js';
import { extraDirectivesOf, resourcesOf, schedulerNameOf, type BatchOptions } from '../app/batch/options.js';
import { SCHEDULERS } from '../app/batch/schedulers.js';
import { batchScript, type BatchJob } from '../app/batch/script.js';
import { loadSigner } from '../system/owner-only.js';
import { obtainTemporal } from '../temporal/binary.js';
import { checkLevels } from '../app/preflight.js';
import { Screen } from '../report/terminal/screen.js';
import { programsOf, setupOf } from '../search/setup.js';
import { loggerOn } from './console.js';
import { createOutputFolder } from './output-folder.js';
import { writeMissingTemplates } from './templates.js';

export interface SubmitOptions extends BatchOptions {
  readonly dryRun?: boolean;
  readonly requeue?: boolean;
}

/** Returns the scheduler's answer, which holds the job's number. */
async function handIn({ scheduler: { submitCommand }, scriptFile, outputFolder }: BatchJob): Promise<string> {
  const result = await execa(submitCommand, [scriptFile], {
    cwd: outputFolder,
    stdin: 'ignore',
    all: true,
    reject: false,
  });
  if (!result.failed) return result.all;
  throw new UserError(
    result.code === 'ENOENT'
      ? `${submitCommand} is not on PATH. Submit from a login node, or check --scheduler. The script is ${scriptFile}`
      : `${submitCommand} refused ${scriptFile}:\n${result.all || result.shortMessage}`,
  );
}

/** Writes a batch script for the search and submits it. What can fail is checked now, not after hours in the queue. */
export async function submit(file: string, options: SubmitOptions): Promise<void> {
  const schedulerName = schedulerNameOf(options);
  const series = readSeries(file);
  const input = series?.largest ?? readInput(file);
  const { settings } = input;
  for (const warning of (series ?? input).warnings) console.error(`WARNING: ${warning}`);
  if (writeMissingTemplates(input, process.cwd())) return;
  const setup = setupOf(input, process.cwd());
  const resources = resourcesOf(
    options,
    settings,
    Math.max(...setup.stages.map(({ calculation }) => calculation.processors)),
  );
  const extraDirectives = extraDirectivesOf(options);
  const layout = new Layout(createOutputFolder(), settings.name);
  const job: BatchJob = {
    scheduler: SCHEDULERS.get(schedulerName)!,
    resources,
    extraDirectives,
    mayRequeue: options.requeue ?? true,
    command: [process.execPath, packageFile('dist/src/cli/main.js')],
    env: process.env,
    inputFile: resolve(file),
    workFolder: process.cwd(),
    outputFolder: layout.outputFolder,
    recordFiles: series ? [...series.inputs.keys()].map((name) => layout.ofSearch(name).record) : [layout.record],
    logFile: layout.output(`${settings.name}_batch.log`),
    scriptFile: layout.output(`${settings.name}_${schedulerName}.sh`),
  };

  // Only a warning, since a program may be installed on the compute nodes alone.
  for (const adapter of programsOf(setup).flatMap((program) => findAdapter(program) ?? [])) {
    if (adapter.find(process.env)) continue;
    console.error(
      `Warning: ${adapter.key} is not found here, and the job gets this environment. ${adapter.installHint}`,
    );
  }
  // With no cores, nothing is calculated on the login node.
  const logger = loggerOn(new Screen(), {});
  const { signal } = new AbortController();
  await checkLevels(layout, setup, undefined, {
    input,
    cwd: process.cwd(),
    env: process.env,
    cores: 0,
    logger,
    signal,
  });

  const script = batchScript(job);
  try {
    writeAtomically(job.scriptFile, script);
  } catch (error) {
    throw new UserError(`Cannot write ${job.scriptFile} (${errorMessage(error)}). Set OUT_DIR to another folder.`);
  }
  if (options.dryRun) {
    console.log(script.trimEnd());
    console.error(`Wrote ${job.scriptFile}, and did not submit it.`);
    return;
  }
  loadSigner(process.env);
  // Compute nodes seldom reach the internet, but they share the cache in the home folder.
  if (!process.env.TEMPORAL_ADDRESS) await obtainTemporal(process.env, console.log);
  console.log(await handIn(job));
  console.log(`Script: ${job.scriptFile}\nLog:    ${job.logFile}`);
}
