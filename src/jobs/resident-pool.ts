import type { Calculation } from '../programs/job.js';
import type { Launcher } from './job-process.js';
import { Resident } from './resident.js';

/** A model's memory is given back when a worker has gone on to another level of theory, or has no work. */
const IDLE_MS = 120_000;

interface Member {
  readonly resident: Resident;
  /** Two jobs share a process only where this is the same, since loading a model can change a whole library. */
  readonly key: string;
  /** How many searches the pool had met when this process started. */
  readonly searchCount: number;
  timer?: NodeJS.Timeout;
}

/** Keeps a worker's processes between their jobs. */
export class ResidentPool {
  /** The one that has waited longest comes first. */
  private readonly idle = new Set<Member>();
  private readonly searchIds: string[] = [];
  private readonly endings = new Set<Promise<void>>();

  constructor(private readonly cores: number) {}

  launcherFor(searchId: string, { method, templates, charge, multiplicity, processors }: Calculation): Launcher {
    if (!this.searchIds.includes(searchId)) this.searchIds.push(searchId);
    return async (folder, launch, env) => {
      const command = [launch.executable, ...launch.args.filter((argument) => argument !== launch.inputFile)];
      const key = JSON.stringify([command, method, templates, charge, multiplicity, processors]);
      // A process that is older than the search may hold a module or a model that the user has changed since.
      const fits = (member: Member): boolean =>
        member.key === key && member.searchCount > this.searchIds.indexOf(searchId);
      const waiting = [...this.idle].findLast(fits);
      const job = waiting && (await this.take(waiting, (resident) => resident.nextJob(folder, launch)));
      if (job) return job;
      // Each core may keep one process besides its running one, so that screening and search do not oust each other.
      for (const member of [...this.idle].slice(0, -this.cores)) this.dismiss(member);
      const resident = new Resident(folder, launch, env, () => this.keep(member));
      const member: Member = { resident, key, searchCount: this.searchIds.length };
      return this.take(member, () => resident.firstJob(folder));
    };
  }

  /** The jobs must have ended before this is called. */
  async close(): Promise<void> {
    for (const member of this.idle) this.dismiss(member);
    await Promise.all(this.endings);
  }

  private async take<T>(member: Member, begin: (resident: Resident) => Promise<T>): Promise<T> {
    clearTimeout(member.timer);
    this.idle.delete(member);
    try {
      return await begin(member.resident);
    } catch (error) {
      await member.resident.end();
      throw error;
    }
  }

  private keep(member: Member): void {
    member.timer = setTimeout(() => this.dismiss(member), IDLE_MS).unref();
    this.idle.add(member);
  }

  private dismiss(member: Member): void {
    clearTimeout(member.timer);
    this.idle.delete(member);
    const ending = member.resident.end().finally(() => this.endings.delete(ending));
    this.endings.add(ending);
  }
}
