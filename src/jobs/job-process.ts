import { randomUUID } from 'node:crypto';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIfPresent, readJsonIfWhole } from '../system/files.js';
import { packageFile } from '../system/package-files.js';
import type { Environment, Launch } from '../programs/adapter.js';
import { commandLineOf, sendSignal } from '../system/processes.js';

const POLL_MS = 200;
const GRACE_MS = 2000;
const SUPERVISOR = packageFile('assets/run-job.sh');

interface Start {
  readonly token: string;
  readonly startedAtMs: number;
}

function numberIn(folder: string, file: string): number | undefined {
  const text = readIfPresent(join(folder, file));
  return text?.endsWith('\n') ? Number(text) : undefined;
}

export type Launcher = (folder: string, launch: Launch, env: Environment) => Promise<JobProcess>;

/** A process that stays alive runs the next job, and so is spared when this one ends. */
export type Ending = 'exited' | 'stays';

/** A job's program, in a process group of its own. All that is known of it lies in the job's folder. */
export class JobProcess {
  private constructor(
    private readonly folder: string,
    private readonly start: Start,
    private readonly pid: number,
    /** An adopted program has no such promise, and only its folder and the process table show its end. */
    private readonly exit?: Promise<Ending>,
  ) {}

  /** Starts a process for this job alone, under assets/run-job.sh. */
  static async launch(this: void, folder: string, launch: Launch, env: Environment): Promise<JobProcess> {
    const start = { token: randomUUID(), startedAtMs: Date.now() };
    writeFileSync(join(folder, 'job.json'), JSON.stringify(start));
    const input = openSync(launch.stdinFile ? join(folder, launch.stdinFile) : '/dev/null', 'r');
    let output: number | undefined;
    try {
      output = openSync(join(folder, launch.stdoutFile), 'a');
      const child = spawn('/bin/sh', [SUPERVISOR, start.token, launch.executable, ...launch.args], {
        cwd: folder,
        env: { ...env, PWD: folder },
        stdio: [input, output, output],
        detached: true,
      });
      const exit = new Promise<Ending>((resolve) => child.on('exit', () => resolve('exited')));
      await once(child, 'spawn');
      return new JobProcess(folder, start, child.pid as number, exit);
    } finally {
      for (const descriptor of [input, output]) if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** Notes that a job is about to run in a process which has the token on its command line, and writes `job.exit`. */
  static within(folder: string, token: string, pid: number, exit: Promise<Ending>): JobProcess {
    const start = { token, startedAtMs: Date.now() };
    writeFileSync(join(folder, 'job.json'), JSON.stringify(start));
    writeFileSync(join(folder, 'job.pid'), `${pid}\n`);
    return new JobProcess(folder, start, pid, exit);
  }

  /** The job that an earlier worker started in this folder, where it still runs or ran to its end. */
  static adopt(folder: string): JobProcess | undefined {
    const start = readJsonIfWhole<Start>(join(folder, 'job.json'));
    const pid = numberIn(folder, 'job.pid');
    if (start === undefined || pid === undefined) return undefined;
    const adopted = new JobProcess(folder, start, pid);
    return adopted.isAlive() || adopted.exitCode() !== undefined ? adopted : undefined;
  }

  /** The code is undefined while the program runs, and where it was killed along with its supervisor. */
  exitCode(): number | undefined {
    return numberIn(this.folder, 'job.exit');
  }

  seconds(): number {
    const endMs = statSync(join(this.folder, 'job.exit'), { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    return Math.round(Math.max(0, endMs - this.start.startedAtMs)) / 1000;
  }

  /** Ends the program where the signal aborts, or its time is up. */
  async wait(signal: AbortSignal, timeLimitSeconds: () => number): Promise<'exited' | 'time_limit'> {
    const exited = new AbortController();
    void this.exit?.then(() => exited.abort());
    while (this.exit ? !exited.signal.aborted : this.isAlive()) {
      if (signal.aborted || Date.now() - this.start.startedAtMs > 1000 * timeLimitSeconds()) {
        await this.end();
        signal.throwIfAborted();
        return 'time_limit';
      }
      await sleep(POLL_MS, undefined, { signal: exited.signal }).catch(() => undefined);
    }
    // Whatever it leaves running would hold cores that are now counted as free.
    if ((await this.exit) === 'exited') sendSignal(-this.pid, 'SIGKILL');
    return 'exited';
  }

  async end(): Promise<void> {
    if (!this.exit && !this.isAlive()) return;
    // The polite signal comes first, since on that an MPI launcher ends its ranks on other hosts.
    sendSignal(-this.pid, 'SIGTERM');
    const deadlineMs = Date.now() + GRACE_MS;
    while (sendSignal(-this.pid, 0) && Date.now() < deadlineMs) await sleep(20);
    sendSignal(-this.pid, 'SIGKILL');
  }

  private isAlive(): boolean {
    // A process that stays alive may have gone on to another job.
    return this.exitCode() === undefined && commandLineOf(this.pid).includes(this.start.token);
  }
}
