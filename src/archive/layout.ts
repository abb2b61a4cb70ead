import { join } from 'node:path';
import type { Library } from '../search/library-updates.js';
import { fileRootOf } from '../search/setup.js';

/** Where a search keeps its files. The record holds none of these paths, so the folder can be moved. */
export class Layout {
  readonly stateFolder: string;

  constructor(
    readonly outputFolder: string,
    readonly name: string,
  ) {
    this.stateFolder = join(outputFolder, `${name}.state`);
  }

  library(stage: string, library: Library): string {
    return this.output(`${fileRootOf(this.name, stage)}_${library}.xyz`);
  }

  populationCsv(stage: string): string {
    return this.output(`${fileRootOf(this.name, stage)}_population.csv`);
  }

  output(fileName: string): string {
    return join(this.outputFolder, fileName);
  }

  get summary(): string {
    return this.output(`${this.name}_summary.json`);
  }

  get record(): string {
    return join(this.stateFolder, 'record.jsonl');
  }

  get seriesRecord(): string {
    return join(this.stateFolder, 'series.jsonl');
  }

  /** Each search of a series has a folder of its name. */
  ofSearch(name: string): Layout {
    return new Layout(this.output(name), name);
  }

  /** The records of earlier searches, and of earlier formats. */
  get earlierRecords(): string {
    return join(this.stateFolder, 'earlier');
  }

  /** Program outputs that may yet become a candidate's `.out` file. */
  get heldOutputs(): string {
    return join(this.stateFolder, 'outputs');
  }

  get jobs(): string {
    return join(this.stateFolder, 'jobs');
  }

  get inbox(): string {
    return join(this.stateFolder, 'inbox');
  }

  get temporal(): string {
    return join(this.stateFolder, 'temporal');
  }
}
