import { UserError } from '../../system/errors.js';
import type { Settings } from '../../search/input/keywords.js';
import { DURATION, integer, oneOf, type ValueType } from '../../formats/values.js';
import { jobNameFor, SCHEDULERS, type Resources } from './schedulers.js';

/** As typed on the command line. */
export interface BatchOptions {
  readonly scheduler: string;
  readonly time?: string;
  readonly cores?: string | number;
  readonly queue?: string;
  readonly account?: string;
  readonly parallelEnvironment?: string;
  readonly directive?: readonly string[];
}

const DEFAULT_TIME = '24h';
const DEFAULT_CORES = 8;
const LEAST_LIMIT_SECONDS = 60;

function parseOption<T>(option: string, type: ValueType<T>, text: string): T {
  const result = type.schema.safeParse(text);
  if (result.success) return result.data;
  throw new UserError(`${option} takes ${type.expected}; ${result.error.issues[0].message}.`);
}

/** Each scheduler has quoting rules of its own for directives, so only words that need none are let through. */
function plainWord(option: string, text: string | undefined): string | undefined {
  if (text === undefined || /^[\w@][\w.,:@/+*-]*$/.test(text)) return text;
  throw new UserError(`${option} takes one word of letters, digits and _.,:@/+*-; found ${JSON.stringify(text)}.`);
}

function limitSecondsOf(time: string): number {
  const expected = 'a time from a minute to a year, such as 30m, 12h, 2d or 12:00:00';
  const seconds = parseOption('--time', { ...DURATION, expected }, time);
  if (seconds === null || seconds < LEAST_LIMIT_SECONDS)
    throw new UserError(`--time takes ${expected}; found "${time}".`);
  return Math.round(seconds);
}

/** A job of a stage that finds too few cores makes do with them, so only the search's own jobs set a least number. */
function coresOf(option: BatchOptions['cores'], { parallel, processors }: Settings, mostProcessors: number): number {
  const forSearch = processors * (parallel ?? Math.max(1, Math.floor(DEFAULT_CORES / processors)));
  if (option === undefined) return Math.max(forSearch, mostProcessors);
  const cores = parseOption('--cores', integer(1, 10_000), String(option));
  if (cores >= processors) return cores;
  throw new UserError(`--cores ${cores} is too few: with "processors ${processors}" one job needs ${processors}.`);
}

export function schedulerNameOf(options: BatchOptions): string {
  return parseOption('--scheduler', oneOf([...SCHEDULERS.keys()]), options.scheduler);
}

/** `mostProcessors` is what one job takes at the stage that takes the most. */
export function resourcesOf(options: BatchOptions, settings: Settings, mostProcessors: number): Resources {
  return {
    jobName: jobNameFor(settings.name),
    cores: coresOf(options.cores, settings, mostProcessors),
    limitSeconds: limitSecondsOf(options.time ?? DEFAULT_TIME),
    queue: plainWord('--queue', options.queue),
    account: plainWord('--account', options.account),
    parallelEnvironment: plainWord('--parallel-environment', options.parallelEnvironment) ?? 'smp',
  };
}

export function extraDirectivesOf({ directive = [] }: BatchOptions): readonly string[] {
  // To the shell a directive is a comment, up to the end of its line.
  const faulty = directive.find((text) => !/^-\P{Cc}+$/u.test(text));
  if (faulty === undefined) return directive;
  throw new UserError(
    `--directive takes one line of the scheduler's options, as in --directive=--mem=16G; found ${JSON.stringify(faulty)}.`,
  );
}
