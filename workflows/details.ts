import { BUILDS, sumOf, type SearchStatus } from '../src/search/schedule.js';
import type { SeriesStatus } from '../src/search/series/schedule.js';

/** Temporal's UI renders summaries as Markdown. An underscore between letters or digits is plain text there. */
export function asMarkdownText(text: string): string {
  return text.replace(/[\\`*[\]<>&~]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])/g, '\\$&');
}

/** The search's "current details" in Temporal's UI. */
export function describeSearch(status: SearchStatus, running: readonly string[], warning: string | undefined): string {
  const { best, started, wanted, steering } = status;
  const mood = steering.stop ? ', stopping' : steering.paused ? ', paused' : '';
  return [
    `**Best:** ${best ? `${asMarkdownText(best.name)} at ${best.energyHartree.toFixed(9)} Eh` : 'none yet'}`,
    `**Phase:** ${status.phase}${mood}`,
    `**Started:** ${sumOf(started, BUILDS)} of ${sumOf(wanted, BUILDS)} builds, ${started.mating} of ${wanted.mating} matings`,
    `**Running:** ${asMarkdownText(running.join(', ')) || 'nothing'}`,
    ...(warning ? [`**Warning:** ${asMarkdownText(warning)}`] : []),
  ].join('\n\n');
}

export function describeSeries({ searches, steering }: SeriesStatus, warning: string | undefined): string {
  const mood = steering.stop ? ', stopping' : steering.paused ? ', paused' : '';
  const running = searches.flatMap(({ name, load }) => (load === null ? [] : name));
  return [
    `**Searches left:** ${searches.length}${mood}`,
    `**Running:** ${asMarkdownText(running.join(', ')) || 'nothing'}`,
    ...(warning ? [`**Warning:** ${asMarkdownText(warning)}`] : []),
  ].join('\n\n');
}
