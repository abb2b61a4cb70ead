import { atomicNumbersOf, formulaOf, type Prototype } from '../../chemistry/prototype.js';
import { signed, type Composition, type FragmentCharges } from '../../formats/composition.js';
import type { Problem } from '../../system/errors.js';
import type { Settings } from './keywords.js';
import type { Statements } from './statements.js';

/** Keywords that contradict one another. It is reported on the line of the first that the file has. */
export interface Conflict {
  readonly keywords: readonly (keyof Settings)[];
  readonly message: string;
}

// A suffix counts at the end of a longer word too, since `name a` with `filter b_all` would hit the search named a_b.
const LIBRARY_SUFFIX = /(?:^|_)(?:aborted|all|converged|duplicate|population|unverified|viable|thermo|runs)$/i;

export function findConflicts({ settings, lines }: Statements): Conflict[] {
  const { filter, program, refine, refine_program, refine_method, strategy } = settings;
  const { screen_program, screen_method, screen_trials } = settings;
  const conflicts: Conflict[] = [];
  const refuse = (keywords: Conflict['keywords'], message: string): void => void conflicts.push({ keywords, message });

  if (filter !== null && LIBRARY_SUFFIX.test(filter)) {
    refuse(['filter'], `filter ${filter} would overwrite a file of a search; choose another word, such as flt`);
  }
  const refinedLevel = refine_program ?? refine_method;
  if (refine > 0 && refinedLevel === null) {
    refuse(['refine', 'refine_program', 'refine_method'], 'refine needs a level: add refine_program or refine_method');
  }
  if (lines.refine === undefined && refinedLevel !== null) {
    refuse(['refine_program', 'refine_method', 'refine'], 'say how many structures to refine, such as `refine 10`');
  }
  if (settings.tautomers !== 0) {
    if (strategy !== 'adaptive') refuse(['tautomers', 'strategy'], 'tautomers needs `strategy adaptive`; add it');
    if (/^(builtin|EFPMD|ADFUFF)$/.test(program) || /GFN-?FF|--gf?nff/i.test(settings.method ?? '')) {
      refuse(
        ['tautomers', 'program', 'method'],
        'a force field cannot compare tautomers; choose a quantum method, such as xtb with GFN2',
      );
    }
  }
  if (screen_program !== 'none' && (screen_program ?? screen_method ?? screen_trials) !== null) {
    const screening = ['screen_program', 'screen_method', 'screen_trials'] as const;
    if (strategy !== 'adaptive') refuse([...screening, 'strategy'], 'screening needs `strategy adaptive`; add it');
    if (screen_program === null && program !== 'builtin') {
      refuse([...screening, 'program'], 'say what screens the trials: add screen_program with builtin, xtb or MOPAC');
    }
  }
  return conflicts;
}

export function findStageFaults(file: string, { settings, stages }: Statements): Problem[] {
  return stages.flatMap(({ name, line, values, lines }) => {
    const problems: Problem[] = [];
    if (settings.refine > 0 && name.toLowerCase() === 'refined') {
      problems.push({ file, line, message: 'the keyword refine makes a stage of this name too; rename this one' });
    }
    if (values.rank_by === 'G' && settings.max_freq === 0) {
      const message = 'G needs frequencies, and under `max_freq 0` there are none; raise max_freq, or rank by E';
      problems.push({ file, line: lines.rank_by, message });
    }
    return problems;
  });
}

export function findUnknownRigidFragments({ settings }: Statements, prototype: Prototype): Conflict[] {
  const names = [...new Set(prototype.map(({ fragment }) => fragment.name))];
  const unknown = settings.rigid
    ?.split(/\s+/)
    .find((word) => !names.some((name) => name.toLowerCase() === word.toLowerCase()));
  const message = `rigid names ${unknown}, which is not in the composition; its fragments are ${names.join(', ')}`;
  return unknown === undefined ? [] : [{ keywords: ['rigid', 'composition'], message }];
}

export function electronCount(prototype: Prototype, charge: number): number {
  return atomicNumbersOf(prototype).reduce((sum, atomicNumber) => sum + atomicNumber, -charge);
}

/** Says why the electrons cannot have this multiplicity, if they cannot. */
export function describeSpinFault(prototype: Prototype, charge: number, multiplicity: number): string | undefined {
  const electrons = electronCount(prototype, charge);
  const unpaired = multiplicity - 1;
  if (electrons >= unpaired && (electrons - unpaired) % 2 === 0) return undefined;
  const system = `${formulaOf(prototype)} with charge ${charge} has ${electrons} electrons`;
  if (electrons < 0) return `${system}; lower the charge`;
  return `${system}, which cannot have multiplicity ${multiplicity}; set multiplicity ${(electrons % 2) + 1} or another charge`;
}

/** Says how the charge differs from that of the fragments, and whether the cluster could be meant all the same. */
export function describeChargeMismatch(
  { sum, ions, open, anyStated }: FragmentCharges,
  charge: number,
): { message: string; isPossible: boolean } | undefined {
  if (charge === sum || !anyStated) return undefined;
  const parts =
    ions.length > 0 ? `the ions ${ions.join(' and ')} add up to ${signed(sum)}` : 'the fragments are neutral';
  // A cluster of neutral molecules may have lost or gained one electron.
  const isPossible = open.length > 0 || (ions.length === 0 && Math.abs(charge) === 1);
  return { message: `the charge is ${signed(charge)}, but ${parts}`, isPossible };
}

/** What the charge and the multiplicity contradict, and what is allowed but rests on the default charge of 1. */
export function checkChargeAndSpin(
  { settings: { charge, multiplicity }, lines }: Statements,
  { prototype, charges }: Composition,
): { conflicts: Conflict[]; doubts: Conflict[] } {
  const isDefault = lines.charge === undefined;
  const mismatch = describeChargeMismatch(charges, charge);
  const spinFault = describeSpinFault(prototype, charge, multiplicity);
  const keywords = ['charge', 'composition'] as const;
  const message = `${isDefault ? 'by default ' : ''}${mismatch?.message}; set \`charge ${charges.sum}\``;
  if (mismatch && !mismatch.isPossible) {
    const remedy = ', or give a fragment another charge by a sign after its name, as in H2O+';
    return { conflicts: [{ keywords, message: message + remedy }], doubts: [] };
  }
  if (spinFault === undefined) {
    const isDoubtful = mismatch && isDefault && (charges.ions.length > 0 || charges.open.length === 0);
    return {
      conflicts: [],
      doubts: isDoubtful ? [{ keywords, message: `${message}, or \`charge 1\` if that is meant` }] : [],
    };
  }
  const reminder =
    isDefault && charges.ions.length === 0
      ? ' (the default is 1, so a neutral cluster needs `charge 0`)'
      : mismatch
        ? ` (${isDefault ? 'by default ' : ''}${mismatch.message})`
        : '';
  return { conflicts: [{ keywords: ['multiplicity', ...keywords], message: spinFault + reminder }], doubts: [] };
}
