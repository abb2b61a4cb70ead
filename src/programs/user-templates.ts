import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { prototypeAtoms } from '../chemistry/prototype.js';
import { InputError } from '../system/errors.js';
import { LIMITS } from '../formats/limits.js';
import { matchingNames } from '../formats/spelling.js';
import { templateProblems } from '../formats/template.js';
import { readText } from '../formats/text.js';
import type { Adapter } from './adapter.js';
import { placeholderValues } from './job-input.js';
import type { Calculation, JobKind } from './job.js';

export interface TemplateFile {
  readonly kind: JobKind;
  /** The file's name, such as `g09.Opt`. */
  readonly name: string;
  readonly exists: boolean;
}

/** The kinds stand in the order in which a candidate meets them. */
export function jobKindsOf(adapter: Adapter, singlePointOnly = false): JobKind[] {
  const kinds: JobKind[] = singlePointOnly ? ['SinglePoint'] : ['Opt', 'Freq', 'ReOpt'];
  return kinds.filter((kind) => adapter.templates[kind] !== undefined);
}

/** The files that `method template` stands for. `stem` is what their names have before the kind of job. */
export function templateFiles(
  adapter: Adapter,
  folder: string,
  kinds: readonly JobKind[] = jobKindsOf(adapter),
  stem: string = adapter.key,
): TemplateFile[] {
  const present = existsSync(folder) ? readdirSync(folder) : [];
  return kinds.map((kind) => {
    const names = (kind === 'ReOpt' ? [kind, 'Restart'] : [kind]).map((ending) => `${stem}.${ending}`);
    const name = names.flatMap((spelling) => matchingNames(spelling, present, (file) => file)).at(0);
    return { kind, name: name ?? names[0], exists: name !== undefined };
  });
}

/** Throws with every fault of every template. */
export function loadTemplates(
  adapter: Adapter,
  calculation: Calculation,
  folder: string,
  files: readonly TemplateFile[],
): Calculation['templates'] {
  const atoms = prototypeAtoms(calculation.prototype);
  const values = placeholderValues(adapter, { kind: 'Opt', root: '', rootPath: '', atoms, calculation }, {});
  const templates = files.map(({ kind, name }) => ({
    kind,
    name,
    text: readText(join(folder, name)),
  }));
  const problems = templates.flatMap(({ name, text }) =>
    text.trim() === ''
      ? [{ file: name, message: 'this template is empty; delete it, and the next run writes the default' }]
      : templateProblems(text, values, name),
  );
  if (problems.length > 0) throw new InputError(problems.slice(0, LIMITS.problems));
  return Object.fromEntries(templates.map(({ kind, text }) => [kind, text]));
}
