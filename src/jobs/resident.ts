import { spawn, type ChildProcess } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { Environment, Launch } from '../programs/adapter.js';
import { untilAborted } from '../system/abort.js';
import { exitCodeOf, sendSignal } from '../system/processes.js';
import { JobProcess, type Ending } from './job-process.js';

const BEGIN_LIMIT_MS = 10_000;
const EXIT_LIMIT_MS = 2000;
const POLL_MS = 1000;

/** A process that runs one job after another. assets/resident.py is the other end, and describes what the two say. */
export class Resident {
  private readonly token = randomUUID();
  private readonly answers = new EventEmitter();
  private readonly child: ChildProcess;
  private readonly exited = new AbortController();
  private isIdle = false;

  /** The process begins its first job at once. `onReady` is called each time that it can take another. */
  constructor(
    folder: string,
    launch: Launch,
    env: Environment,
    private readonly onReady: () => void,
  ) {
    const errors = openSync(join(folder, launch.stdoutFile), 'a');
    try {
      this.child = spawn(launch.executable, [...launch.args, '--stay', this.token, launch.stdoutFile], {
        cwd: folder,
        env: { ...env, PWD: folder },
        stdio: ['pipe', 'pipe', errors],
        detached: true,
      });
    } finally {
      closeSync(errors);
    }
    this.child.on('exit', () => {
      // The group's id may go to a stranger once it is empty, so what the calculator started is ended now or never.
      if (this.isIdle) sendSignal(-(this.child.pid as number), 'SIGKILL');
      this.exited.abort();
      this.child.stdout?.destroy();
    });
    // A request to a process that has just ended fails, and its exit tells the same.
    this.child.stdin?.on('error', () => undefined);
    createInterface(this.child.stdout as Readable).on('line', (line) => this.answers.emit(`line ${line}`));
  }

  async firstJob(folder: string): Promise<JobProcess> {
    if (this.child.pid === undefined) await once(this.child, 'spawn');
    return this.watch(folder, Promise.resolve(true));
  }

  /** Gives undefined where the process has died while idle, does not answer, or cannot reach the folder. */
  async nextJob(folder: string, { inputFile, stdoutFile }: Launch): Promise<JobProcess | undefined> {
    const begun = untilAborted(this.says('begun'), AbortSignal.timeout(BEGIN_LIMIT_MS)).then(Boolean);
    const job = this.watch(folder, begun);
    this.child.stdin?.write(`${JSON.stringify({ folder, input: inputFile, output: stdoutFile })}\n`);
    this.isIdle = false;
    if (await begun) return job;
    await this.end();
    // A process that answered too late may have finished the job, which is now another's.
    await rm(join(folder, 'job.exit'), { force: true });
    return undefined;
  }

  /** The calculator gets a moment to remove its own temporary files. */
  async end(): Promise<void> {
    if (this.child.pid === undefined || this.exited.signal.aborted) return;
    const exit = once(this.exited.signal, 'abort');
    this.child.stdin?.end();
    await untilAborted(exit, AbortSignal.timeout(EXIT_LIMIT_MS));
    sendSignal(-this.child.pid, 'SIGKILL');
    await exit;
  }

  /** Gives false where the process exits instead. */
  private says(word: 'begun' | 'ready'): Promise<boolean> {
    return once(this.answers, `line ${this.token} ${word}`, { signal: this.exited.signal }).then(
      () => true,
      () => false,
    );
  }

  private watch(folder: string, begun: Promise<boolean>): JobProcess {
    const ending = Promise.all([begun, this.says('ready')]).then(async ([hasBegun, isReady]): Promise<Ending> => {
      if (!hasBegun) return 'exited';
      this.isIdle = isReady;
      if (isReady) this.onReady();
      else await this.noteCrash(folder);
      return isReady ? 'stays' : 'exited';
    });
    const job = JobProcess.within(folder, this.token, this.child.pid as number, ending);
    // A wrapper around Python may hold the answers back, and a failed calculator may hang as it exits.
    let hadFinished = false;
    const clock = setInterval(() => {
      if (hadFinished) void this.end();
      hadFinished = job.exitCode() !== undefined;
    }, POLL_MS);
    void ending.then(() => clearInterval(clock));
    return job;
  }

  /** A job without an exit code counts as killed from outside and runs again, which would only repeat a crash. */
  private async noteCrash(folder: string): Promise<void> {
    const { exitCode, signalCode } = this.child;
    if (signalCode === 'SIGKILL' || signalCode === 'SIGTERM') return;
    const code = signalCode ? exitCodeOf(signalCode) : exitCode;
    // The write fails where the script has left a code itself, and where the folder is gone.
    await writeFile(join(folder, 'job.exit'), `${code}\n`, { flag: 'wx' }).catch(() => undefined);
  }
}
