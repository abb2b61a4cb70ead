import { hasIsotopes } from '../chemistry/isotopes.js';
import { prototypeAtoms, type Prototype } from '../chemistry/prototype.js';
import type { Input } from './input/input.js';
import type { Settings } from './input/keywords.js';
import { faultAt } from '../formats/text.js';
import { checkBuiltin, contactPrototype } from '../programs/builtin/index.js';
import type { Calculation } from '../programs/job.js';
import { findAdapter, findProgram } from '../programs/registry.js';
import { loadTemplates, templateFiles, type TemplateFile } from '../programs/user-templates.js';

/** A level of theory as the input names it. Its keywords have taken the places of the search's own. */
export interface NamedLevel extends Pick<Input, 'settings' | 'lines'> {
  readonly singlePointOnly?: true;
  /** The files that `method template` stands for, where they are not the program's usual ones. */
  readonly templates?: readonly TemplateFile[];
}

/** A level without a program of its own takes the search's, and then also its method unless it has one. */
export function programAndMethod(
  settings: Settings,
  program: string | null,
  method: string | null,
): Pick<Settings, 'program' | 'method'> {
  if (program !== null && program !== 'none') return { program, method };
  return { program: settings.program, method: method ?? settings.method };
}

export function screeningLevelOf({ settings, lines }: Input): NamedLevel {
  return {
    settings: { ...settings, ...programAndMethod(settings, settings.screen_program, settings.screen_method) },
    lines: { ...lines, method: lines.screen_method ?? lines.screen_program ?? lines.method },
  };
}

/** The composition with the radii at which its fragments touch on this level of theory. */
export function contactsOf(calculation: Calculation): Prototype {
  return calculation.program === 'builtin' ? contactPrototype(calculation) : calculation.prototype;
}

/** Templates are looked for in `cwd`. Throws an InputError for what the program cannot do. */
export function calculationFor(input: Input, level: 'search' | NamedLevel, cwd: string): Calculation {
  const { prototype } = input;
  const { settings, lines, singlePointOnly, templates }: NamedLevel = level === 'search' ? input : level;
  const { method } = settings;
  const line = lines.method ?? lines.program;
  const program = findProgram(settings.program);
  if (program === undefined) throw faultAt(input.file, line, `there is no program ${settings.program}`);
  const adapter = findAdapter(program.key);
  if (singlePointOnly && adapter && adapter.templates.SinglePoint === undefined)
    throw faultAt(input.file, line, `${adapter.key} has no single points here; use \`job opt\`, or another program`);
  const usesTemplates = method === 'template';
  const text = method === null || usesTemplates ? program.defaultMethod : method.replaceAll('\\n', '\n');
  const defaults = adapter?.defaultLimitsFor?.(prototypeAtoms(prototype).length, text) ?? adapter?.defaultLimits;
  const written = adapter?.limitsInMethod?.(text);
  let calculation: Calculation = {
    program: program.key,
    method: text,
    charge: settings.charge,
    multiplicity: settings.multiplicity,
    processors: settings.processors,
    memoryMb: lines.memory ? settings.memory : (adapter?.defaultMemoryMb?.(settings.processors) ?? settings.memory),
    maxScf: written?.maxScf ?? (lines.max_scf ? undefined : defaults?.maxScf) ?? settings.max_scf,
    maxOpt: written?.maxOpt ?? (lines.max_opt ? undefined : defaults?.maxOpt) ?? settings.max_opt,
    ...(singlePointOnly && { singlePointOnly }),
    prototype,
  };
  if (usesTemplates) {
    if (!adapter)
      throw faultAt(input.file, line, 'builtin has no input files, so no templates: name a method, such as LJ');
    const files = templates ?? templateFiles(adapter, cwd);
    calculation = { ...calculation, templates: loadTemplates(adapter, calculation, cwd, files) };
  }
  if (adapter && !singlePointOnly && hasIsotopes(prototype) && !adapter.writesMasses && !adapter.readHessian) {
    const message = `${adapter.key} cannot be given the masses of isotopes; use ordinary elements, or another program`;
    throw faultAt(input.file, line, message);
  }
  const fault = adapter ? adapter.check?.(calculation) : checkBuiltin(calculation);
  if (fault !== undefined) throw faultAt(input.file, line, fault);
  return calculation;
}
