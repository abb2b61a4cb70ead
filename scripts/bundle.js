// The second half of the build, after tsc: the pieces that run without Node's modules.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundleWorkflowCode, DefaultLogger } from '@temporalio/worker';
import { build } from 'esbuild';

const file = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const { code } = await bundleWorkflowCode({
  workflowsPath: file('dist/workflows/index.js'),
  payloadConverterPath: file('dist/workflows/payload-converter.js'),
  logger: new DefaultLogger('WARN'),
});
writeFileSync(file('dist/workflow-bundle.js'), code);

await build({
  entryPoints: {
    'report-page': file('src/report/page/main.ts'),
    'series-page': file('src/report/page/series/main.ts'),
  },
  outdir: file('dist'),
  bundle: true,
  target: 'es2023',
  logLevel: 'warning',
});

// To a shell the second line is the whole command, and to Node.js a string and a comment. It notes whether hang-ups
// are ignored, as under nohup, since Node.js resets that before any script can look.
const SHELL_LINES = `#!/bin/sh
':' //; export CLUSTER_SEARCH_HANG_UP="$(exec 2>/dev/null; sh -c 'kill -HUP $$; echo ignored' || echo heeded)"; exec node "$0" "$@"
`;
const command = file('dist/src/cli/main.js');
writeFileSync(
  command,
  readFileSync(command, 'utf8').replace('#!/usr/bin/env node\n', () => SHELL_LINES),
);
chmodSync(command, 0o755);
