// The charge and multiplicity of a first input, with the reason for whichever the user did not give.
import { hasOpenInnerShell } from '../../chemistry/atomic-spin.js';
import { atomicNumbersOf, formulaOf } from '../../chemistry/prototype.js';
import { signed } from '../../formats/composition.js';
import { UserError } from '../../system/errors.js';
import { describeChargeMismatch, describeSpinFault, electronCount } from './consistency.js';
import type { TypedCluster } from './typed-cluster.js';

export interface FirstState {
  readonly charge: number;
  readonly multiplicity: number;
  /** The reasons are short enough to stand beside their keywords. */
  readonly chargeReason: string;
  readonly multiplicityReason: string;
  /** Whole sentences that say why a choice is likely to be wrong. */
  readonly cautions: readonly string[];
}

/** The charges of the ions that are usually solvated. */
const USUAL_IONS: readonly (readonly [RegExp, number])[] = [
  [/^(?:H|Li|Na|K|Rb|Cs|Cu|Ag)$/, 1],
  [/^(?:Be|Mg|Ca|Sr|Ba|Zn)$/, 2],
  [/^(?:F|Cl|Br|I|OH)$/, -1],
];

/** An atom among molecules, as in `Na 1 H2O 6`, is more often meant as its ion. */
function describeLikelyIon({ prototype }: TypedCluster): string | undefined {
  const ionCharge = (name: string): number | undefined => USUAL_IONS.find(([names]) => names.test(name))?.[1];
  const ions = prototype.filter(({ fragment }) => ionCharge(fragment.name) !== undefined);
  const solvents = prototype.filter(
    ({ fragment }) => ionCharge(fragment.name) === undefined && fragment.atoms.length > 1,
  );
  if (ions.length !== 1 || ions[0].count > 1 || solvents.length === 0) return undefined;
  const { name } = ions[0].fragment;
  const charge = ionCharge(name) ?? 0;
  const ion = `${name}${Math.abs(charge) > 1 ? Math.abs(charge) : ''}${charge > 0 ? '+' : '-'}`;
  return `No charge was given, so ${name} is neutral here. For the ion, type ${ion} or add --charge ${charge}.`;
}

function chooseCharge(cluster: TypedCluster, given: number | undefined): [number, string] {
  const { signedCharge, charges } = cluster;
  if (given !== undefined && signedCharge !== undefined && given !== signedCharge) {
    throw new UserError(`The signs give a charge of ${signed(signedCharge)}, but --charge is ${given}. Leave one out.`);
  }
  if (given !== undefined) return [given, 'as given'];
  if (signedCharge !== undefined) return [signedCharge, 'from the signs'];
  if (charges.anyStated && charges.open.length === 0) return [charges.sum, 'that of the fragments'];
  if (charges.ions.length === 0) return [0, 'assumed, as none was given'];
  const known = `${charges.ions.join(' and ')} gives ${signed(charges.sum)}`;
  throw new UserError(
    `The charge is not clear: ${known}, but ${charges.open.join(' and ')} may be charged too. Add --charge.`,
  );
}

export function chooseState(
  cluster: TypedCluster,
  given: { readonly charge?: number; readonly multiplicity?: number },
): FirstState {
  const { prototype } = cluster;
  const [charge, chargeReason] = chooseCharge(cluster, given.charge);
  const mismatch = describeChargeMismatch(cluster.charges, charge);
  if (mismatch && !mismatch.isPossible)
    throw new UserError(`For ${formulaOf(prototype)} ${mismatch.message}. Mend the one or the other.`);
  const electrons = electronCount(prototype, charge);
  const multiplicity = given.multiplicity ?? Math.abs(electrons % 2) + 1;
  const spinFault = describeSpinFault(prototype, charge, multiplicity);
  if (spinFault) throw new UserError(spinFault);

  const isChargeAssumed = given.charge === undefined && cluster.signedCharge === undefined && charge === 0;
  const mayBeHighSpin =
    atomicNumbersOf(prototype).some(hasOpenInnerShell) || prototype.some(({ fragment }) => fragment.name === 'O2');
  const spinCaution = mayBeHighSpin
    ? 'O2 and clusters of d or f elements often have a higher spin. Search other values of --multiplicity too.'
    : multiplicity === 2 &&
      `With ${electrons} electrons, an odd number, this is a radical: a doublet. --charge and --multiplicity change that.`;
  return {
    charge,
    multiplicity,
    chargeReason,
    multiplicityReason:
      given.multiplicity === undefined ? `assumed: the lowest for ${electrons} electrons` : 'as given',
    cautions: [isChargeAssumed && describeLikelyIon(cluster), given.multiplicity === undefined && spinCaution].filter(
      (text) => typeof text === 'string',
    ),
  };
}
