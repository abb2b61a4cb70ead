import { existsSync, mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { GROWING_LIBRARIES } from '../search/library-updates.js';
import { KEYWORD_STAGE } from '../search/named-stages.js';
import { fileRootOf, type Setup } from '../search/setup.js';
import type { Layout } from './layout.js';

const ENDINGS = new Set([
  ...GROWING_LIBRARIES.map((library) => `${library}.xyz`),
  ...['population.xyz', 'population.csv', 'population.extxyz', 'thermo.csv', 'summary.json', 'report.html'],
  ...['ir_sticks.csv', 'ir_curves.csv', 'ir_match.csv'],
]);

/** The stages that a search of this name may have left files of. An older record does not tell of an earlier `refine`. */
export function stageNamesOf(...setups: (Setup | undefined)[]): string[] {
  const names = setups.flatMap((setup) => setup?.stages.map(({ name }) => name) ?? []);
  return [...new Set([...names, KEYWORD_STAGE.name])];
}

/** The files that these stages of a search of exactly this name wrote: those of `c`, and not those of `c_2` or `c2`. */
export function earlierFiles(layout: Layout, stages: readonly string[]): string[] {
  // A search that is itself named like a stage of this one has a state folder, and its files are its own.
  const roots = stages
    .map((name) => fileRootOf(layout.name, name))
    .filter((root) => root === layout.name || !existsSync(layout.output(`${root}.state`)));
  return readdirSync(layout.outputFolder).filter((file) =>
    roots.some((root) => {
      const prefix = `${root}_`;
      const ending = file.slice(prefix.length);
      return file.startsWith(prefix) && (ENDINGS.has(ending) || /^\d+[np]*\.out$/.test(ending));
    }),
  );
}

/** A dated name that no folder has yet. */
export function newBackupName(layout: Layout): string {
  const stem = `${layout.name}_backup_${new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '')}`;
  let name = stem;
  for (let copy = 2; existsSync(layout.output(name)); copy++) name = `${stem}_${copy}`;
  return name;
}

export function moveToBackup(layout: Layout, backupName: string, files: readonly string[]): void {
  mkdirSync(layout.output(backupName), { recursive: true });
  for (const file of files) renameSync(layout.output(file), join(layout.output(backupName), file));
}
