// Starts for one cluster from the minima of another that has a fragment more or fewer.
import type { Structure } from '../chemistry/geometry.js';
import { checkIntegrity } from '../chemistry/integrity.js';
import { monomersOf, type Prototype } from '../chemistry/prototype.js';
import { distance, sum } from '../chemistry/vectors.js';
import {
  bodiesOf,
  centreBodies,
  contactRadiusAngstrom,
  freshBody,
  shiftBody,
  structureOf,
  touchingShift,
  type Body,
} from './bodies.js';
import { placementScoreFor } from './operators/placement-score.js';
import { attach, tumbled } from './operators/placement.js';
import { randomDirection, type Random } from './random.js';

/** The fragments that the first composition has beyond those of the second. */
function surplusOf(prototype: Prototype, other: Prototype): Body[] {
  const rest = monomersOf(prototype).map(({ fragment }) => fragment);
  for (const { fragment } of monomersOf(other)) {
    const index = rest.findIndex(({ name }) => name === fragment.name);
    if (index >= 0) rest.splice(index, 1);
  }
  return rest.map(freshBody);
}

/** A smooth count of the atoms that touch a body. Unlike the placement score, it takes no short bond for a clash. */
function coordinationOf(body: Body, cluster: readonly Body[]): number {
  const contacts = cluster.flatMap((other) =>
    other === body
      ? []
      : body.atoms.flatMap((atom, i) =>
          other.atoms.map((partner, j) => {
            const contactAngstrom = contactRadiusAngstrom(body.fragment, i) + contactRadiusAngstrom(other.fragment, j);
            return 1 / (1 + (distance(atom, partner) / (1.3 * contactAngstrom)) ** 6);
          }),
        ),
  );
  return sum(contacts);
}

/** Without the body of that kind that is held the least, or for a later variant the next. Broken molecules stay. */
function shrunk(cluster: readonly Body[], { fragment }: Body, variant: number): Body[] | undefined {
  const leaving = cluster
    .filter((body) => body.fragment.name === fragment.name)
    .filter(({ atoms }) => !checkIntegrity(atoms, [{ fragment, count: 1, layer: 0 }]).reacted)
    .map((body) => ({ body, coordination: coordinationOf(body, cluster) }))
    .sort((a, b) => a.coordination - b.coordination)
    .at(variant);
  return leaving && cluster.filter((body) => body !== leaving.body);
}

/** The first variant takes the best vacancy. The score may misjudge the chemistry, so the others take any. */
function grown(cluster: readonly Body[], guest: Body, to: Prototype, variant: number, random: Random): Body[] {
  if (variant === 0) return attach([guest], cluster, placementScoreFor(to, cluster), random);
  const body = tumbled(guest, random);
  return [...cluster, shiftBody(body, touchingShift(cluster, [body], randomDirection(random)))];
}

/**
 * Up to `count` starts from these minima, lowest first. A lower minimum gives more of them. The compositions differ by
 * one fragment at most.
 */
export function resized(
  minima: readonly Structure[],
  from: Prototype,
  to: Prototype,
  count: number,
  random: Random,
): { parent: number; atoms: Structure }[] {
  const [[guest], [leaver]] = [surplusOf(to, from), surplusOf(from, to)];
  if (!guest && !leaver) return minima.slice(0, count).map((atoms, parent) => ({ parent, atoms }));
  const starts: { parent: number; atoms: Structure }[] = [];
  for (let rank = 0; rank < count; rank++) {
    for (let parent = Math.min(rank, minima.length - 1); parent >= 0 && starts.length < count; parent--) {
      const cluster = centreBodies(bodiesOf(minima[parent], from));
      const variant = rank - parent;
      const bodies = guest ? grown(cluster, guest, to, variant, random) : shrunk(cluster, leaver, variant);
      if (bodies) starts.push({ parent, atoms: structureOf(bodies, to) });
    }
  }
  return starts;
}
