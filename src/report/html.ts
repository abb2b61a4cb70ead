import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageFile } from '../system/package-files.js';
import type { PageData } from './page-data.js';
import type { SeriesPageData } from './series/page-data.js';

/**
 * One file that needs no network. The user's text goes in only as JSON, from which the script makes text nodes, and
 * the page's policy lets it run nothing but its own scripts and fetch nothing at all.
 */
function pageHtml(template: string, data: object, scripts: readonly string[], licence = ''): string {
  const parts: Record<string, string> = {
    policy: `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src ${scripts.map(hashOf).join(' ')}" />`,
    style: `<style>${read(packageFile('assets/report/page.css'))}</style>`,
    licence: licence.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    scripts: [
      `<script id="data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`,
      ...scripts.map((script) => `<script>${script}</script>`),
    ].join('\n'),
  };
  return read(packageFile(template)).replace(/<!-- (\w+) -->/g, (_, part: string) => parts[part]);
}

export function reportHtml(data: PageData): string {
  const viewerFile = (path: string): string => read(createRequire(import.meta.url).resolve(`3dmol/${path}`));
  const scripts = [viewerFile('build/3Dmol-min.js'), read(packageFile('dist/report-page.js'))];
  return pageHtml('assets/report/page.html', data, scripts, viewerFile('LICENSE'));
}

export function seriesHtml(data: SeriesPageData): string {
  return pageHtml('assets/report/series.html', data, [read(packageFile('dist/series-page.js'))]);
}

/** A browser hashes a script after it has turned every line break into a line feed. */
function read(path: string): string {
  return readFileSync(path, 'utf8').replace(/\r\n?/g, '\n');
}

function hashOf(script: string): string {
  return `'sha256-${createHash('sha256').update(script).digest('base64')}'`;
}
