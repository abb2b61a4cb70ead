// Translates what release 0.1.0 stored. It had two fixed levels, `search` and `refine`, where there is now a list.
import { hasIsotopes } from '../chemistry/isotopes.js';
import { atomicNumbersOf } from '../chemistry/prototype.js';
import type { Calculation, JobResult } from '../programs/job.js';
import { corePotentialBlock } from '../programs/nwchem/core-potentials.js';
import { NO_COST, type CalculationResult, type Cost, type ScreeningResult } from '../search/job-protocol.js';
import { KEYWORD_STAGE } from '../search/named-stages.js';
import { FIRST_STAGE, type Setup } from '../search/setup.js';
import type { Steering } from '../search/steering.js';
import type { Step } from '../search/tasks.js';

// The old shapes are known only here, and what comes out is validated like any other event.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Stored = Record<string, any>;

const stageOf = (level: string): string => (level === 'refine' ? KEYWORD_STAGE : FIRST_STAGE).name;
const candidateOf = ({ level, ...rest }: Stored): Stored => ({ ...rest, stage: stageOf(level) });

export function upgradeSteering({ added: { refine, ...added }, ...rest }: Stored): Steering {
  return { ...rest, added: { ...added, stage: refine } } as Steering;
}

/** The optimisation steps of programs were not counted then, and stay at 0. */
export function upgradeResult(
  result: Stored,
  kind: Step['kind'],
  { program }: Calculation,
): CalculationResult | ScreeningResult {
  const isFreq = kind === 'Freq';
  const { minimisations = Number(!isFreq), gradients } = result.round ?? result;
  const hessians = Number(isFreq && program !== 'builtin');
  const cost: Cost = { ...NO_COST, minimisations, gradients, hessians, programSeconds: result.programSeconds };
  return { ...cost, ...(result as JobResult) };
}

/** What that release calculated wrongly at this level of theory, so that its results do not compare with new ones. */
export function correctedSince({ program, method, prototype, multiplicity }: Calculation): string | undefined {
  const atomicNumbers = atomicNumbersOf(prototype);
  const basis = `basis\n* library ${method.slice(method.indexOf('/') + 1).replace(/\n|$/, '\nend\n')}`;
  const corrections = {
    'the masses of isotopes': hasIsotopes(prototype),
    "GFN-FF's bonds and charges": program === 'xtb' && /ff\b/i.test(method),
    'the spin of lanthanides': program === 'xtb' && multiplicity > 1 && atomicNumbers.some((z) => z > 57 && z < 72),
    'core potentials': program === 'NWChem' && corePotentialBlock(basis, atomicNumbers) !== '',
    'double hybrids': program === 'NWChem' && /^[^/]*(\smp2\b|2\w*-?plyp)/i.test(method),
  };
  return Object.entries(corrections).find(([, applies]) => applies)?.[0];
}

/** Gives a function that translates the lines of one record, in their order. */
export function format1Upgrader(): (event: Stored) => Stored[] {
  let setup: Setup;
  const levels = new Map<string, string>();
  const noted = (candidate: Stored): Stored => (levels.set(candidate.name, candidate.level), candidateOf(candidate));
  const upgradeSetup = ({ settings, prototype, calculations: { search, screen, refine } }: Stored): Setup => {
    // A refinement that was switched off in mid-run keeps its level, since its results stay in the record.
    const further = refine ?? setup?.stages.at(1)?.calculation;
    const stages = [
      { ...FIRST_STAGE, calculation: search },
      ...(further ? [{ ...KEYWORD_STAGE, keep: settings.refine, calculation: further }] : []),
    ];
    return (setup = { settings, prototype, stages, screening: screen });
  };
  return ({ firstNumber, level, ...event }) => {
    switch (event.type) {
      case 'search':
        return [
          { ...event, format: 2, setup: upgradeSetup(event.setup) },
          ...['search', 'refine'].map((name) => ({
            type: 'stage',
            stage: stageOf(name),
            firstNumber: firstNumber[name],
            seconds: 0,
          })),
        ];
      case 'run':
        return [{ ...event, setup: upgradeSetup(event.setup) }];
      case 'inherited':
        return [{ ...event, stage: stageOf(level) }];
      case 'steering':
        return [{ ...event, steering: upgradeSteering(event.steering) }];
      case 'phase':
        return [{ ...event, toRefine: undefined, phase: event.phase === 'refine' ? 'stages' : event.phase }];
      case 'order':
        return [
          {
            ...event,
            order: event.order === 'refine' ? 'stage' : event.order,
            candidate: event.candidate && noted(event.candidate),
          },
        ];
      case 'job':
        return [
          upgradeResult(event, event.kind, setup.stages[Number(levels.get(event.name) === 'refine')].calculation),
        ];
      case 'screened':
        return [{ ...NO_COST, minimisations: event.result.minimisations, gradients: event.result.gradients, ...event }];
      case 'finished':
        return [{ ...event, next: event.next.map(noted) }];
      default:
        return [event];
    }
  };
}
