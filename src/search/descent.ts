import type { Entry } from '../genetics/candidate.js';

type Commented = Pick<Entry, 'name' | 'comment'>;

/**
 * Which structure of the level before each structure of a further stage came from, and which it merged with. The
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
    const twin = / == (\S+)$/.exec(entry.comment)?.[1];
    if (twin !== undefined) this.merge(entry.name, twin);
  }

  merge(name: string, twin: string): void {
    this.twins.set(name, twin);
  }

  /** Lets the stage take this structure again. */
  forget(parent: string): void {
    this.children.delete(parent);
  }

  hasHad(parent: string): boolean {
    return this.children.has(parent);
  }

  /** The branches of a saddle point are among them. */
  childrenOf(parent: string): string[] {
    return [...(this.children.get(parent) ?? [])];
  }

  /** The structure that stands for this one after all merging. */
  survivorOf(name: string): string {
    const met = new Set<string>();
    let survivor = name;
    // A library that was edited by hand may have two structures that name each other.
    for (; this.twins.has(survivor) && !met.has(survivor); survivor = this.twins.get(survivor) as string) {
      met.add(survivor);
    }
    return survivor;
  }
}
