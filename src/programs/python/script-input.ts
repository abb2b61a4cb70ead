import { prototypeAtoms } from '../../chemistry/prototype.js';
import type { TemplateValues } from '../../formats/template.js';
import { coordinateLines } from '../job-input.js';
import type { Job } from '../job.js';

/** Our Python scripts take the method on one line, and an isotope's mass after its coordinates. */
export function scriptPlaceholders({ atoms, calculation }: Job): TemplateValues {
  const kinds = prototypeAtoms(calculation.prototype);
  const lines = atoms.map((atom, index) => `${coordinateLines([atom])} ${kinds[index]?.massAmu ?? ''}`.trimEnd());
  return { method: calculation.method.replaceAll('\n', ' '), xyz: lines.join('\n') };
}
