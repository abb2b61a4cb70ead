// Each check returns what it found wrong.
import { join } from 'node:path';
import { errorMessage } from '../../src/system/errors.js';
import { readLibrary } from '../../src/formats/xyz.js';
import type { RecordEvent } from '../../src/search/events.js';
import { NAME, type Stage } from './stage.js';

function repeatsIn(items: readonly string[]): string[] {
  return items.filter((item, index) => items.indexOf(item) !== index);
}

export function tornFiles(stage: Stage): string[] {
  return [...stage.libraryFiles()].flatMap(([file, text]) => {
    try {
      if (file.endsWith('.xyz')) readLibrary(join(stage.folder, file));
      return text === '' || text.endsWith('\n') ? [] : `${file} is torn`;
    } catch (error) {
      return `${file} is torn: ${errorMessage(error)}`;
    }
  });
}

/** The trial of a stage's method has no result, and is run again until the search has begun. */
const isTrial = (job: string): boolean => job.includes('_trial/');

export function launchesOf(stage: Stage): string[] {
  return (stage.text('launches.txt').match(/(?<=^ *\d+ ).*/gm) ?? []).filter((folder) => !isTrial(folder));
}

/** A fault may cost a job that is running, but never one that the record has. */
export function launchesAfterRecording(stage: Stage): string[] {
  const lines = stage.record().split('\n');
  const launches = [...stage.text('launches.txt').matchAll(/^ *(\d+) .*\/(\w+)\/([A-Za-z]+)(\d+)$/gm)];
  if (launches.length === 0) return ['no launch was noted'];
  return launches.flatMap(([launch, length, name, kind, cycle]) => {
    const recorded = `{"type":"job","name":"${name}","kind":"${kind}","cycle":${cycle},`;
    return lines.slice(0, Number(length)).some((line) => line.startsWith(recorded))
      ? `launched though recorded: ${launch}`
      : [];
  });
}

/** The drill kills no program, so none may be started twice. A built-in job dies with its worker, unless it had finished. */
export function repeatedJobs(stage: Stage): string[] {
  const faults = repeatsIn(launchesOf(stage)).map((folder) => `${folder} was launched again`);
  const finished = new Set<string>();
  for (const [, job, what] of stage.text('log.txt').matchAll(/^Job (\S+) (began|finished)\.$/gm)) {
    if (isTrial(job)) continue;
    if (finished.has(job)) faults.push(`${job} ${what} after it had finished`);
    if (what === 'finished') finished.add(job);
  }
  return finished.size === 0 ? ['the log shows no job'] : faults;
}

/** Every number from 1 up, and both branches of every saddle point that has any, ended in exactly one way. */
export function lostCandidates(stage: Stage, numbered: number): string[] {
  const namesIn = (library: string): string[] =>
    readLibrary(join(stage.folder, `${NAME}_${library}.xyz`)).map(({ name }) => name);
  const viable = namesIn('viable');
  // A viable structure is listed as a duplicate too, once a lower twin displaces it.
  const ended = [...viable, ...namesIn('aborted'), ...namesIn('duplicate').filter((name) => !viable.includes(name))];
  const branches = ended
    .filter((name) => /[np]$/.test(name))
    .flatMap((name) => ['n', 'p'].map((side) => name.slice(0, -1) + side));
  const expected = new Set([
    ...Array.from({ length: numbered }, (_, index) => `${NAME}_${index + 1}`),
    ...branches,
    ...namesIn('all'),
  ]);
  return [
    ...repeatsIn(ended).map((name) => `${name} is doubled`),
    ...[...expected].filter((name) => !ended.includes(name)).map((name) => `${name} is lost`),
    ...ended.filter((name) => Number(/\d+/.exec(name)) > numbered).map((name) => `${name} is misnumbered`),
  ];
}

/** In a series: each candidate ended exactly once, and every search has a result at the last stage. */
export function lostInSeries(stage: Stage, clusters: number, lastStage: string): string[] {
  const events = stage
    .record()
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line) as RecordEvent);
  const begun = events.flatMap((event) =>
    event.type === 'order'
      ? (event.candidate?.name ?? [])
      : event.type === 'finished'
        ? event.next.map(({ name }) => name)
        : [],
  );
  const ended = events.flatMap((event) =>
    event.type === 'finished' && event.outcome !== 'cancelled' ? event.name : [],
  );
  const rows = stage.text(`${NAME}_series.csv`).trimEnd().split('\n').slice(1);
  const results = rows.filter((row) => row.includes(`_${lastStage}_`)).length;
  return [
    ...[...repeatsIn(begun), ...repeatsIn(ended)].map((name) => `${name} is doubled`),
    ...begun.filter((name) => !ended.includes(name)).map((name) => `${name} is lost`),
    ...(results === clusters ? [] : [`${results} of ${clusters} searches have a result at the last stage`]),
  ];
}

export function differences(stage: Stage, undisturbed: Stage): string[] {
  const files = stage.libraryFiles();
  const expected = [...undisturbed.libraryFiles()];
  if (expected.length < 7) return ['the undisturbed run left no libraries'];
  return expected
    .filter(([file, text]) => files.get(file) !== text)
    .map(([file]) => `${file} differs from the undisturbed run's`);
}
