import { once } from 'node:events';
import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { databaseFolders } from '../app/own-server.js';
import { Layout } from '../archive/layout.js';
import { readState } from '../archive/record-reader.js';
import { readSeriesState } from '../archive/series-record.js';
import { UserError } from '../system/errors.js';
import { Screen } from '../report/terminal/screen.js';
import { DATABASE_FILES, DevServer } from '../temporal/dev-server.js';
import { obtainTemporal } from '../temporal/binary.js';
import { interruption, loggerOn, type Loudness } from './console.js';
import { outputFolder } from './output-folder.js';
import { searchOf } from './search-of.js';

export async function ui(file: string, flags: Loudness): Promise<void> {
  const status = await searchOf(file).status();
  const { name, process: owner, ui_url: url, temporal_address: address, workflow_id: workflowId } = status;
  if (owner && url) {
    console.log(`Watch it at ${url}`);
    const { port } = new URL(url);
    if (owner.host !== hostname())
      console.log(`That is on ${owner.host}. First run: ssh -N -L ${port}:127.0.0.1:${port} ${owner.host}`);
    return;
  }
  if (owner && !address) throw new UserError(`${name} is just starting. Try again in a moment.`);
  const layout = new Layout(outputFolder(), name);
  const state = 'searches' in status ? readSeriesState(layout) : readState(layout);
  const temporal = databaseFolders(layout, state?.header.id ?? '', process.env).find(
    (folder) => statSync(join(folder, DATABASE_FILES[0]), { throwIfNoEntry: false })?.size,
  );
  if (owner || !temporal) {
    const service = address ? `the Temporal service at ${address}` : 'a Temporal service';
    return console.log(
      `The history of ${name} is on ${service}. In its UI, look for the workflow ${workflowId ?? `${name}-…`}.`,
    );
  }
  const { signal } = interruption();
  const logger = loggerOn(new Screen(), flags);
  const executable = await obtainTemporal(process.env, logger.info);
  // A copy, so that the search can be resumed while someone looks at it.
  const folder = mkdtempSync(join(tmpdir(), 'cluster-search-ui-'));
  try {
    for (const part of DATABASE_FILES)
      if (existsSync(join(temporal, part))) copyFileSync(join(temporal, part), join(folder, part));
    const server = await DevServer.start({ executable, folder, warn: logger.warn, debug: logger.debug });
    logger.info(`Watch it at ${server.uiUrl}/namespaces/default/workflows`);
    logger.info(
      `${name} is not running, so this shows a copy of its history, and signals have no effect. Ctrl-C ends it.`,
    );
    if (!signal.aborted) await once(signal, 'abort');
    await server.stop();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
