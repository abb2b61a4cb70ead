import { readFileSync } from 'node:fs';
import { packageFile } from '../../system/package-files.js';
import type { Environment } from '../../programs/adapter.js';
import type { Resources, Scheduler } from './schedulers.js';

/** All paths are absolute. */
export interface BatchJob {
  readonly scheduler: Scheduler;
  readonly resources: Resources;
  /** The user's own directives, without the prefix; one line each. */
  readonly extraDirectives: readonly string[];
  readonly mayRequeue: boolean;
  /** The words that start `cluster-search`. */
  readonly command: readonly string[];
  /** Of the shell that submits. */
  readonly env: Environment;
  readonly inputFile: string;
  /** The input's relative paths are read from here. */
  readonly workFolder: string;
  readonly outputFolder: string;
  readonly recordFiles: readonly string[];
  readonly logFile: string;
  readonly scriptFile: string;
}

/** One word of bash, on one line: SGE reads directives anywhere in a script, even inside quotation marks. */
export function shellWord(text: string): string {
  const escapes: Record<string, string> = { "'": "\\'", '\n': "$'\\n'", '\r': "$'\\r'" };
  return `'${text.replace(/['\n\r]/g, (character) => `'${escapes[character]}'`)}'`;
}

/** How long the search runs within a time limit. The rest is for the node's prologue and for suspending. */
export function runSeconds(limitSeconds: number): number {
  return limitSeconds - Math.min(300, Math.max(30, Math.ceil(limitSeconds / 20)));
}

/** SGE and PBS pass the environment on, but through a login shell, whose profile may undo a `module load`. */
function searchPathExports(env: Environment): string[] {
  return ['PATH', 'LD_LIBRARY_PATH'].flatMap((name) => (env[name] ? `export ${name}=${shellWord(env[name])}` : []));
}

export function batchScript(job: BatchJob): string {
  const { scheduler, resources } = job;
  const directives = [...scheduler.directives(resources), ...job.extraDirectives];
  return [
    '#!/bin/bash',
    ...directives.map((directive) => `${scheduler.directivePrefix} ${directive}`),
    '',
    '# Written by cluster-search submit. If you change the time limit above, change run_seconds with it.',
    `run_seconds=${runSeconds(resources.limitSeconds)}`,
    `may_requeue=${job.mayRequeue ? 'yes' : 'no'}`,
    `cluster_search=(${job.command.map(shellWord).join(' ')})`,
    `input_file=${shellWord(job.inputFile)}`,
    `work_folder=${shellWord(job.workFolder)}`,
    `export OUT_DIR=${shellWord(job.outputFolder)}`,
    `record_files=(${job.recordFiles.map(shellWord).join(' ')})`,
    `log_file=${shellWord(job.logFile)}`,
    `script_file=${shellWord(job.scriptFile)}`,
    ...searchPathExports(job.env),
    `requeue() { ${scheduler.requeueCommand}; }`,
    '',
    readFileSync(packageFile('assets/batch-job.sh'), 'utf8').replace(/^# shellcheck.*\n/, ''),
  ].join('\n');
}
