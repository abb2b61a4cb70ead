// The processes of one search under the drill, and the means to kill them.
import { closeSync, mkdirSync, openSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa, execaSync, type ResultPromise } from 'execa';
import which from 'which';
import { readIfPresent } from '../../src/system/files.js';
import { DevServer } from '../../src/temporal/dev-server.js';
import { commandLineOf, sendSignal } from '../../src/system/processes.js';
import { obtainTemporal } from '../../src/temporal/binary.js';
import { COMMAND } from '../product.js';

export type Victim = 'run' | 'server' | 'worker' | 'all';

export const NAME = 'drill';

// This stands before the real MOPAC. It notes the folder of each launch, and how long the record was by then.
const COUNTING_MOPAC = `#!/bin/sh
echo "$(wc -l <"$DRILL_RECORD") $PWD" >>"$DRILL_LAUNCHES"
eval "$(cat "$DRILL_FAULT")"
exec "$DRILL_MOPAC" "$@"
`;

export class Stage {
  run: ResultPromise | undefined;
  hasSmallScratch = false;
  readonly scratch: string;
  /** From each SIGTERM or `stop --now` to the end of the run. */
  readonly obeySeconds: number[] = [];
  private worker: ResultPromise | undefined;
  private service: DevServer | undefined;
  private readonly env: Record<string, string | undefined>;

  /** With a worker, the server is a service apart from the run, and the run does no jobs. */
  constructor(
    readonly folder: string,
    input: string,
    readonly withWorker: boolean,
    private readonly isSeries = false,
  ) {
    this.scratch = join(folder, 'scratch');
    mkdirSync(this.scratch, { recursive: true });
    this.inject('');
    writeFileSync(join(folder, 'drill.in'), `name ${NAME}\n${input}`);
    writeFileSync(join(folder, 'mopac.sh'), COUNTING_MOPAC, { mode: 0o755 });
    this.env = {
      MOPAC: join(folder, 'mopac.sh'),
      DRILL_MOPAC: process.env.MOPAC ?? which.sync('mopac', { nothrow: true }) ?? '',
      DRILL_LAUNCHES: join(folder, 'launches.txt'),
      DRILL_RECORD: join(folder, this.ownRecord()),
      DRILL_FAULT: join(folder, 'fault.sh'),
      CLUSTER_SEARCH_SCRATCH: this.scratch,
      CLUSTER_SEARCH_KEY_FILE: join(folder, 'key'),
      // So that kills meet a continue-as-new too.
      CLUSTER_SEARCH_CHILDREN_PER_RUN: '7',
      TEMPORAL_ADDRESS: undefined,
      OUT_DIR: undefined,
    };
  }

  /** Shell commands that each job runs before MOPAC. */
  inject(commands: string): void {
    writeFileSync(join(this.folder, 'fault.sh'), commands);
  }

  /** Only root can, so for others no job fills its disk. */
  mountSmallScratch(): void {
    this.hasSmallScratch = !execaSync('mount', ['-t', 'tmpfs', '-o', 'size=64m', 'tmpfs', this.scratch], {
      reject: false,
    }).failed;
  }

  /** Starts whatever is not running. The run is always started by the same command. */
  async raise(): Promise<void> {
    if (this.withWorker) {
      const executable = await obtainTemporal(process.env, console.log);
      const folder = join(this.folder, 'service');
      this.service ??= await DevServer.start({ executable, folder, warn: () => undefined, debug: () => undefined });
      this.env.TEMPORAL_ADDRESS = this.service.address;
      if (!isAlive(this.worker)) this.worker = this.start('worker', '-v', '1');
    }
    if (!isAlive(this.run) && !this.isPublished()) {
      this.run = this.start('run', '-v', '1', ...(this.withWorker ? ['--cores', '0'] : []), 'drill.in');
    }
  }

  /** Whether anything was there to kill. */
  async kill(victim: Victim): Promise<boolean> {
    const children = { run: [this.run], worker: [this.worker], server: [], all: [this.run, this.worker] }[
      victim
    ].filter(isAlive);
    const serverFolder = this.withWorker ? 'service' : `${NAME}.state/temporal`;
    const serverPid = Number(readIfPresent(join(this.folder, serverFolder, 'server.pid')));
    const hitsServer = (victim === 'server' || victim === 'all') && commandLineOf(serverPid).includes('start-dev');
    if (hitsServer) sendSignal(serverPid, 'SIGKILL');
    for (const child of children) child?.kill('SIGKILL');
    await Promise.all(children);
    return hitsServer || children.length > 0;
  }

  async strike(): Promise<void> {
    for (const child of [this.run, this.worker]) child?.kill('SIGTERM');
    await Promise.all([this.run, this.worker]);
    await this.service?.stop();
    if (this.hasSmallScratch) execaSync('umount', ['-l', this.scratch]);
  }

  text(file: string): string {
    return readIfPresent(join(this.folder, file)) ?? '';
  }

  /** Of the search, or of all the searches of the series. */
  record(): string {
    return this.searches()
      .map(({ folder, name }) => this.text(join(folder, `${name}.state/record.jsonl`)))
      .join('');
  }

  isPublished(): boolean {
    return this.text(this.ownRecord()).includes('{"type":"published"');
  }

  private ownRecord(): string {
    return `${NAME}.state/${this.isSeries ? 'series' : 'record'}.jsonl`;
  }

  private searches(): { folder: string; name: string }[] {
    if (!this.isSeries) return [{ folder: '.', name: NAME }];
    return readdirSync(this.folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name.startsWith(`${NAME}_`))
      .map(({ name }) => ({ folder: name, name }));
  }

  /** Grows whenever a job begins, is adopted or is recorded, and when the search ends. */
  activity(): number {
    const jobs = this.text('log.txt').match(/^(Job \S+ began|Adopted)/gm)?.length ?? 0;
    return jobs + Number(this.isPublished()) + (this.record().match(/^\{"type":"(job|screened)"/gm)?.length ?? 0);
  }

  async until(condition: () => boolean): Promise<void> {
    for (const deadline = Date.now() + 600_000; !condition(); await sleep(50)) {
      if (this.run?.exitCode)
        throw new Error(`The run exited with ${this.run.exitCode}:\n${this.text('log.txt').slice(-2000)}`);
      if (Date.now() > deadline) throw new Error(`The search in ${this.folder} is stuck.`);
      if (this.worker?.exitCode) throw new Error(`The worker in ${this.folder} exited with ${this.worker.exitCode}.`);
    }
  }

  libraryFiles(): Map<string, string> {
    const isLibrary = /_(all|aborted|converged|duplicate|viable|population|series)\.(xyz|csv)$/;
    const files = [...new Set(['.', ...this.searches().map(({ folder }) => folder)])].flatMap((folder) =>
      readdirSync(join(this.folder, folder)).flatMap((file) => (isLibrary.test(file) ? join(folder, file) : [])),
    );
    return new Map(files.map((file) => [file, this.text(file)]));
  }

  start(...args: string[]): ResultPromise {
    const log = openSync(join(this.folder, 'log.txt'), 'a');
    const child = execa('nohup', [COMMAND, ...args], {
      cwd: this.folder,
      env: this.env,
      stdio: ['ignore', log as 1, log as 2],
      reject: false,
      forceKillAfterDelay: 20_000,
    });
    closeSync(log);
    return child;
  }
}

function isAlive(child: ResultPromise | undefined): boolean {
  return child?.exitCode === null && child.signalCode === null;
}
