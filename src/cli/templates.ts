import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorMessage, UserError } from '../system/errors.js';
import type { Input } from '../search/input/input.js';
import { banner } from '../formats/status-line.js';
import { namedLevelsOf } from '../search/named-stages.js';
import { builtInTemplates } from '../programs/job-input.js';
import { findAdapter } from '../programs/registry.js';

/** Under `method template`, writes the templates that `cwd` lacks. True if it wrote any, and then the run ends. */
export function writeMissingTemplates(input: Input, cwd: string): boolean {
  const wanted = namedLevelsOf(input, cwd).flatMap(({ level: { settings, templates } }) => {
    const adapter = findAdapter(settings.program);
    return templates
      .filter(({ exists }) => !exists)
      .map((file) => ({ ...file, text: (adapter && builtInTemplates(adapter, process.env)[file.kind]) ?? '' }))
      .sort((a, b) => a.kind.localeCompare(b.kind));
  });
  const missing = [...new Map(wanted.map((file) => [file.name, file])).values()];
  if (missing.length === 0) return false;
  console.log(banner('TEMPLATES'));
  for (const { kind, name, text } of missing) {
    try {
      writeFileSync(join(cwd, name), text, { flag: 'wx' });
    } catch (error) {
      throw new UserError(`Cannot write the template ${name} (${errorMessage(error)}). Run in a folder of your own.`);
    }
    console.log(`Written template for ${kind} to ${name}`);
  }
  console.log('WARNING: Consider editing the template(s) before run. Exiting.');
  return true;
}
