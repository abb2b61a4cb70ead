import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { randomIndex, randomStream } from '../../src/genetics/random.js';
import { differences, launchesOf, lostCandidates, lostInSeries, repeatedJobs, tornFiles } from './checks.js';
import { Stage, type Victim } from './stage.js';

export interface Drill {
  /** `series` is one of three sizes on MOPAC, with two further stages. */
  readonly program: keyof typeof SYSTEMS;
  readonly parallel: number;
  readonly withWorker: boolean;
  readonly kills: number;
  readonly seed: number;
}

export interface DrillResult {
  readonly kills: Record<Victim, number>;
  /** From each kill, and the command after it, to the next job. */
  readonly resumeSeconds: number[];
  launches: number;
  adopted: number;
  readonly faults: string[];
}

const SYSTEMS = {
  builtin: { input: 'program builtin\nmethod TIP4P\ncomposition H2O 5', candidatesPerKill: 5, workMs: 900 },
  MOPAC: { input: 'program MOPAC\nmethod PM7\nmax_opt 500\ncomposition H2O 4', candidatesPerKill: 2, workMs: 900 },
  series: {
    input: [
      'program MOPAC\nmethod PM7\nmax_opt 500\ncomposition H2O 2-4\nseries_seeds 1',
      'stage pm6\nmethod PM6\nkeep 2\nend',
      'stage last\nmethod PM6-D3H4\njob single_point\nrank_by G\nend',
    ].join('\n'),
    candidatesPerKill: 0.05,
    // With less work between them, all kills would come before the first stage.
    workMs: 6000,
  },
};

const START_UP_MS = 2500;

/** Kills at seeded moments, over as many searches as it takes, and checks each search at its end. */
export async function runDrill(drill: Drill, folder: string): Promise<DrillResult> {
  const random = randomStream(drill.seed, 'drill');
  const victims: Victim[] = drill.withWorker ? ['run', 'server', 'worker', 'all'] : ['run', 'server', 'all'];
  const result: DrillResult = {
    kills: { run: 0, server: 0, worker: 0, all: 0 },
    resumeSeconds: [],
    launches: 0,
    adopted: 0,
    faults: [],
  };
  const killsLeft = (): number => drill.kills - victims.reduce((sum, victim) => sum + result.kills[victim], 0);

  for (let number = 1; killsLeft() > 0; number++) {
    const system = SYSTEMS[drill.program];
    const matings = Math.ceil(killsLeft() * system.candidatesPerKill);
    const isSeries = drill.program === 'series';
    const input = `${system.input}\ncharge 0\nrestart 0\n1D 1\n2D 1\n3D 2\nmatings ${matings}\nparallel ${drill.parallel}\nseed ${drill.seed + number}\n`;
    const stage = new Stage(join(folder, `search${number}`), input, drill.withWorker, isSeries);
    try {
      await stage.raise();
      while (killsLeft() > 0 && !stage.isPublished()) {
        const [begunMs, before] = [Date.now(), stage.activity()];
        // One kill in five comes while the search is still getting back on its feet.
        if (random() < 0.2) await sleep(random() * START_UP_MS);
        else {
          await stage.until(() => stage.activity() > before || stage.isPublished());
          result.resumeSeconds.push((Date.now() - begunMs) / 1000);
          await sleep(random() * system.workMs);
        }
        const victim = victims[randomIndex(random, victims.length)];
        if (await stage.kill(victim)) result.kills[victim]++;
        if (victim === 'run' || victim === 'all') result.faults.push(...tornFiles(stage));
        await stage.raise();
      }
      await stage.until(() => stage.isPublished());
    } finally {
      await stage.strike();
    }
    result.launches += launchesOf(stage).length;
    result.adopted += stage.text('log.txt').match(/^Adopted/gm)?.length ?? 0;
    const lost = isSeries ? lostInSeries(stage, 3, 'last') : lostCandidates(stage, 4 + matings);
    result.faults.push(...tornFiles(stage), ...repeatedJobs(stage), ...lost);
    if (drill.parallel === 1)
      result.faults.push(...differences(stage, await undisturbed(join(folder, `calm${number}`), input, isSeries)));
  }
  return result;
}

async function undisturbed(folder: string, input: string, isSeries: boolean): Promise<Stage> {
  const stage = new Stage(folder, input, false, isSeries);
  await stage.raise();
  await stage.run;
  return stage;
}
