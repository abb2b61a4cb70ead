import type { Entry } from '../genetics/candidate.js';

type Commented = Pick<Entry, 'name' | 'comment'>;

/**
 * Which structure of the level before each structure of a stage came from, and which it merged with. The
 * comments tell both, as in `Dft c_5 == c_dft_1`, so that a search that starts from the libraries knows it too.
 */
export class Descent {
  private readonly children = new Map<string, Set<string>>();
  private readonly twins = new Map<string, string>();

  parentOf({ comment }: Pick<Entry, 'comment'>): string | undefined {
    return comment.split(' ').at(1);
  }

  add(entry: Commented): void {
    const parent = this.parentOf(entry);
    if (parent !== undefined) this.children.set(parent, (this.children.get(parent) ?? new Set()).add(entry.name));
  }

  /** Notes the twin that an entry of the library of duplicates names. */
  addDuplicate({ name, comment }: Commented): void {
    const twin = /(?:^| )== (\S+)$/.exec(comment)?.[1];
    if (twin !== undefined) this.merge(name, twin);
  }

  merge(name: string, twin: string): void {
    this.twins.set(name, twin);
  }

  /** Lets the stage take this structure again. */
  forget(parent: string): void {
    this.children.delete(parent);
  }

  parents(): string[] {
    return [...this.children.keys()];
  }

  /**
   * For each structure of the level before, the names under which this stage has had it. A slightly lower twin takes
   * the place of a structure there, and is no reason to calculate it again.
   */
  namesHad(before: Descent): Map<string, string[]> {
    const had = new Map<string, string[]>();
    for (const parent of this.children.keys()) {
      for (const name of new Set([parent, before.survivorOf(parent)]))
        had.set(name, [...(had.get(name) ?? []), parent]);
    }
    return had;
  }

  /** The structures that stand for this one after all merging. The twin of a saddle point ends where its branches do. */
  endsOf(name: string): string[] {
    const survivor = this.survivorOf(name);
    const isBranch = (other: string): boolean =>
      other.startsWith(survivor) && /^[np]+$/.test(other.slice(survivor.length));
    const branches = [...this.children.values()].flatMap((names) => [...names].filter(isBranch));
    return [survivor, ...branches.map((branch) => this.survivorOf(branch))];
  }

  /** The branches of a saddle point are among them. */
  childrenOf(parent: string): string[] {
    return [...(this.children.get(parent) ?? [])];
  }

  private survivorOf(name: string): string {
    const met = new Set<string>();
    let survivor = name;
    // A library that was edited by hand may have two structures that name each other.
    for (; this.twins.has(survivor) && !met.has(survivor); survivor = this.twins.get(survivor) as string) {
      met.add(survivor);
    }
    return survivor;
  }
}
