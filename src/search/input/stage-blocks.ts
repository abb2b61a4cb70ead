// The lines from `stage NAME` to `end`.
import { quote } from '../../formats/numbers.js';
import { nearestWord } from '../../formats/spelling.js';
import { withoutComment, wordsOf, type Line } from '../../formats/text.js';
import { ENERGY_RANGE_OR_NONE, integer, oneOf } from '../../formats/values.js';
import type { Problem } from '../../system/errors.js';
import { KEYWORDS, optional, readValue, type Keyword } from './keywords.js';

/** These keywords have a meaning only inside a stage. */
export const STAGE_ONLY_KEYWORDS = {
  keep: {
    ...optional(integer(1, 100_000), 'The stage takes at most this many of the best structures of the level before.'),
    defaultText: 'all',
  },
  window: {
    ...optional(ENERGY_RANGE_OR_NONE, 'The stage takes only structures this close to the best of the level before.'),
    defaultText: 'no bound',
  },
  job: {
    ...optional(
      oneOf(['opt', 'single_point']),
      '`opt` optimises and verifies each structure. `single_point` keeps its geometry and its frequencies.',
    ),
    defaultText: '`opt`',
  },
  rank_by: {
    ...optional(oneOf(['E', 'G']), "Energy or free energy: what the stage's cut, its order and its best go by."),
    defaultText: 'as in the stage before, at first `E`',
  },
};

/** A stage may set these for itself, and otherwise has the search's values. */
export const OVERRIDING_KEYWORDS = [
  ...(['program', 'method', 'processors', 'memory', 'parallel'] as const),
  ...(['max_scf', 'max_opt', 'max_freq', 'job_time_limit'] as const),
];

type Overriding = Pick<typeof KEYWORDS, (typeof OVERRIDING_KEYWORDS)[number]>;

const IN_A_STAGE = {
  ...(Object.fromEntries(OVERRIDING_KEYWORDS.map((name) => [name, KEYWORDS[name]])) as Overriding),
  ...STAGE_ONLY_KEYWORDS,
};
type InAStage = keyof typeof IN_A_STAGE;
const NAMES = Object.keys(IN_A_STAGE) as InAStage[];

/** What one stage of an input file says. */
export interface StageBlock {
  readonly name: string;
  readonly line: number;
  readonly values: { readonly [Name in InAStage]?: (typeof IN_A_STAGE)[Name]['defaultValue'] };
  readonly lines: { readonly [Name in InAStage]?: number };
}

const STAGE_NAME = /^[A-Za-z][\w+-]{0,29}$/;
/** A search names other files, other steps, or the phases that `status` prints, with these words. */
const RESERVED_NAME = /^(?:search|screen(?:ing|\d*)|refine|backup(?:_.*)?|series|seeds?|builds|matings?|mode)$/i;

const keywordOf = ({ text }: Line): string => wordsOf(text).at(0)?.toLowerCase() ?? '';
const isBlank = ({ text }: Line): boolean => withoutComment(text) === '';
const isInAStage = (word: string): word is InAStage => Object.hasOwn(IN_A_STAGE, word);
const afterKeyword = ({ text }: Line): string => text.replace(/^\s*\S+/, '');

/** Whether the word starts or ends a stage, or belongs inside one. */
export function isStageWord(word: string): boolean {
  return /^(?:stage|end)$/i.test(word) || Object.hasOwn(STAGE_ONLY_KEYWORDS, word.toLowerCase());
}

function describeNameFault(name: string, earlier: readonly StageBlock[]): string | undefined {
  if (!STAGE_NAME.test(name)) {
    const rule = 'one word of at most 30 letters, digits, _, + and -, with a letter in front';
    return `stage takes a name for its files, such as \`stage dft\`: ${rule}; found ${name ? quote(name) : 'nothing'}`;
  }
  if (RESERVED_NAME.test(name)) return `a search uses the name ${name} itself; call the stage otherwise, such as dft`;
  // Some file systems ignore the letter case.
  const namesake = earlier.find((block) => block.name.toLowerCase() === name.toLowerCase());
  return namesake && `the stage on line ${namesake.line} has this name, and so the same files; rename one of them`;
}

function describeStranger(word: string, isKeyword: boolean): string {
  if (isKeyword) return `${word} holds for the whole search; move it out of the stage, which takes ${NAMES.join(', ')}`;
  const nearest = nearestWord(word.split(/[=:]/)[0], [...NAMES, 'end']);
  return `unknown keyword ${quote(word)}; ${nearest ? `did you mean ${nearest}?` : `a stage takes ${NAMES.join(', ')}`}`;
}

/** Without an `end`, the stage is taken to reach as far as its own keywords do, so that one fault draws one complaint. */
function bodyOf(following: readonly Line[]): { body: readonly Line[]; end: Line | undefined } {
  const bound = following.findIndex((line) => /^(?:end|stage)$/.test(keywordOf(line)));
  const end = following[bound] as Line | undefined;
  if (end && keywordOf(end) === 'end') return { body: following.slice(0, bound), end };
  const stranger = following.findIndex((line) => !isBlank(line) && !isInAStage(keywordOf(line)));
  return { body: stranger < 0 ? following : following.slice(0, stranger), end: undefined };
}

/** Reads what begins with a line for which `isStageWord` holds. `taken` are the further lines that belong to it. */
export function readStageBlock(
  file: string,
  [head, ...following]: readonly Line[],
  earlier: readonly StageBlock[],
  isKeyword: (word: string) => boolean,
): { block?: StageBlock; taken: readonly Line[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const refuse = ({ number }: Line, message: string | undefined): void =>
    void (message && problems.push({ file, line: number, message }));
  if (keywordOf(head) !== 'stage') {
    const stray = `${keywordOf(head)} belongs inside a stage; put it between \`stage NAME\` and \`end\``;
    refuse(head, keywordOf(head) === 'end' ? 'this `end` closes nothing; begin the stage with `stage NAME`' : stray);
    return { taken: [], problems };
  }
  const name = withoutComment(afterKeyword(head));
  const { body, end } = bodyOf(following);
  refuse(head, describeNameFault(name, earlier));
  if (!end) refuse(head, 'this stage is never closed; add a line `end` after its last keyword');
  else if (!['', 'stage', name.toLowerCase()].includes(withoutComment(afterKeyword(end)).toLowerCase()))
    refuse(end, '`end` stands alone on its line');

  const values: Record<string, unknown> = {};
  const lines: Record<string, number> = {};
  for (const line of body.filter((each) => !isBlank(each))) {
    const keyword = keywordOf(line);
    if (!isInAStage(keyword)) {
      refuse(line, describeStranger(wordsOf(line.text)[0], isKeyword(keyword)));
      continue;
    }
    const read = readValue(keyword, IN_A_STAGE[keyword] as Keyword<unknown>, afterKeyword(line));
    if ('fault' in read) refuse(line, read.fault);
    else if (keyword === 'max_freq' && read.value === 0)
      refuse(line, 'a stage verifies what it optimises, so its max_freq is 1 or more; `job single_point` needs none');
    else [values[keyword], lines[keyword]] = [read.value, line.number];
  }
  if (withoutComment(String(values.method)).toLowerCase() === 'template') values.method = 'template';
  return { block: { name, line: head.number, values, lines }, taken: end ? [...body, end] : body, problems };
}
