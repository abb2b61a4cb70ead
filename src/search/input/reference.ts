import { ENERGY_RULE } from '../../formats/values.js';
import { KEYWORD_SECTIONS, type Keyword } from './keywords.js';
import { OVERRIDING_KEYWORDS, STAGE_ONLY_KEYWORDS } from './stage-blocks.js';
import { DEFINING_KEYWORDS } from './statements.js';

/** A keyword as the help and the reference page describe it, in Markdown. */
export interface KeywordNote {
  readonly section: string;
  readonly name: string;
  readonly takes: string;
  readonly defaultText: string;
  readonly meaning: string;
}

function noteOf(section: string, name: string, keyword: Keyword<unknown>): KeywordNote {
  const { type, defaultValue, meaning } = keyword;
  const defaultText = keyword.defaultText ?? (defaultValue === null ? 'unset' : `\`${String(defaultValue)}\``);
  return { section, name, takes: type.expected, defaultText, meaning };
}

export function keywordNotes(): KeywordNote[] {
  const settings = Object.entries(KEYWORD_SECTIONS).flatMap(([section, keywords]) =>
    Object.entries(keywords).map(([name, keyword]) => noteOf(section, name, keyword)),
  );
  const definitions = Object.entries(DEFINING_KEYWORDS).map(([name, meaning]) => ({
    section: 'Your own elements and fragments',
    name,
    takes: name.endsWith('lib') ? 'a path' : name === 'smiles' ? 'a name and a SMILES' : 'the lines below it',
    defaultText: 'unset',
    meaning,
  }));
  const own = OVERRIDING_KEYWORDS.map((name) => `\`${name}\``).join(', ');
  const stage = {
    ...{ section: 'Stages', name: 'stage', takes: 'a name, and the lines up to `end`', defaultText: 'unset' },
    meaning: `A further level of theory, run after the search, with the files \`<name>_<NAME>_*\`. It may have its own ${own}, and the keywords below.`,
  };
  const inStages = Object.entries(STAGE_ONLY_KEYWORDS).map(([name, keyword]) => noteOf(stage.section, name, keyword));
  return [...settings, stage, ...inStages, ...definitions];
}

/** The text of docs/keywords.md. */
export function referencePage(): string {
  const notes = keywordNotes();
  const tables = [...new Set(notes.map(({ section }) => section))].map((title) => {
    const rows = notes
      .filter(({ section }) => section === title)
      .map(
        ({ name, defaultText, meaning, takes }) =>
          `| \`${name}\` | ${defaultText} | ${meaning} | ${takes.replace(`, ${ENERGY_RULE}`, '')} |`,
      );
    const head = ['<!-- prettier-ignore -->', '| Keyword | Default | Meaning | Takes |', '| --- | --- | --- | --- |'];
    return [`## ${title}`, '', ...head, ...rows].join('\n');
  });
  const introduction =
    'One keyword and its value a line, in any order and any letter case. [Input files](input-files.md) has the rules\n' +
    'of the format. `cluster-search keywords WORD` looks a keyword up in the terminal.\n\n' +
    `An energy is ${ENERGY_RULE}, as in \`freq_window 5 kcal/mol\`.`;
  const origin =
    '<!-- Made from src/search/input/keywords.ts by: cluster-search keywords --markdown > docs/keywords.md -->';
  return `${['# Keywords', origin, introduction, ...tables].join('\n\n')}\n`;
}
