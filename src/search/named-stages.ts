// The further stages as the input names them: its blocks, and the one that the keyword `refine` stands for.
import { findAdapter } from '../programs/registry.js';
import { jobKindsOf, templateFiles, type TemplateFile } from '../programs/user-templates.js';
import { programAndMethod, type NamedLevel } from './calculation.js';
import type { Input } from './input/input.js';
import type { StageBlock } from './input/stage-blocks.js';

/** The stage that the keyword `refine` asks for. */
export const KEYWORD_STAGE = { name: 'refined', operator: 'refine' } as const;
export const REFINE_KEYWORDS = ['refine', 'refine_program', 'refine_method'] as const;

/** In the order written. */
export function stageBlocksOf({ settings, lines, stages }: Input): StageBlock[] {
  if (settings.refine === 0) return [...stages];
  const { refine: keep, refine_program: program, refine_method: method } = settings;
  const refined = {
    name: KEYWORD_STAGE.name,
    line: lines.refine ?? 0,
    values: { keep, method, ...(program !== null && { program }) },
    lines: { keep: lines.refine, program: lines.refine_program, method: lines.refine_method },
  };
  return [...stages, refined].sort((a, b) => a.line - b.line);
}

/**
 * A stage's templates bear the program's name, as the search's do, unless an earlier level has those already or the
 * stage has files with its own name in them. Two levels on the same files would be one level.
 */
function templatesOf(level: NamedLevel, stage: string, taken: ReadonlySet<string>, cwd: string): TemplateFile[] {
  const adapter = findAdapter(level.settings.program);
  if (!adapter || level.settings.method !== 'template') return [];
  const kinds = jobKindsOf(adapter, level.singlePointOnly);
  const usual = templateFiles(adapter, cwd, kinds);
  const own = templateFiles(adapter, cwd, kinds, `${adapter.key}.${stage}`);
  // The keyword `refine` has always shared the search's templates.
  const areTaken = stage !== KEYWORD_STAGE.name && usual.some(({ name }) => taken.has(name));
  return areTaken || own.some(({ exists }) => exists) ? own : usual;
}

/** The search's own level, and then that of each block. */
export function namedLevelsOf(
  input: Input,
  cwd: string,
): { block?: StageBlock; level: Required<Pick<NamedLevel, 'templates'>> & NamedLevel }[] {
  const adapter = input.settings.method === 'template' ? findAdapter(input.settings.program) : undefined;
  const first = { settings: input.settings, lines: input.lines, templates: adapter ? templateFiles(adapter, cwd) : [] };
  const taken = new Set(first.templates.map(({ name }) => name));
  const further = stageBlocksOf(input).map((block) => {
    const { program = null, method = null, job } = block.values;
    const level: NamedLevel = {
      settings: { ...input.settings, ...block.values, ...programAndMethod(input.settings, program, method) },
      lines: { ...input.lines, ...block.lines, method: block.lines.method ?? block.lines.program ?? block.line },
      ...(job === 'single_point' && { singlePointOnly: true }),
    };
    const templates = templatesOf(level, block.name, taken, cwd);
    for (const { name } of templates) taken.add(name);
    return { block, level: { ...level, templates } };
  });
  return [{ level: first }, ...further];
}
