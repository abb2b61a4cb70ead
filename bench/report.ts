// What the report costs with many minima: to write, to open in Chromium, and for each step through its table.
// The structures are random builds with made-up energies and IR intensities. Run `npm run build` first.
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { readResults } from '../src/archive/record-reader.js';
import type { SearchResults } from '../src/search/results.js';
import { buildCluster } from '../src/genetics/build.js';
import { randomStream } from '../src/genetics/random.js';
import { writeResultFiles } from '../src/report/write-results.js';
import { launchBrowser } from '../test/support/browser.js';
import { cpuSeconds } from './cpu-time.js';
import { inScratchFolder, printHeadings, printRow, runProduct } from './product.js';

const INPUT = 'composition H2O 10\ncharge 0\nprogram builtin\nmethod TIP4P\n3D 2\nmatings 0\nseed 1\n';
const STEPS = 20;

/** A real search's results, with its best structure and that one's candidate as the pattern for many more. */
function enlarged(results: SearchResults, minima: number): SearchResults {
  const random = randomStream(1, minima);
  const [best] = results.search.population;
  const population = Array.from({ length: minima }, (_, i) => ({
    ...best,
    name: `c_${i + 1}`,
    atoms: buildCluster(results.prototype, 3, 1, random),
    energyHartree: best.energyHartree + 2e-5 * i,
    repulsionHartree: best.repulsionHartree + 100 * random(),
    irIntensitiesKmPerMol: best.frequenciesPerCm?.map(() => Number((100 * random()).toFixed(4))),
  }));
  const pattern = results.search.candidates.find(({ name }) => name === best.name)!;
  const candidates = population.map(({ name, energyHartree }) => ({ ...pattern, name, energyHartree }));
  return { ...results, search: { ...results.search, population, viable: population, candidates } };
}

await inScratchFolder(async (folder) => {
  const measured = Array.from({ length: 2000 }, (_, i) => `${100 + i / 2} ${Math.sin(i / 50) ** 8}\n`);
  writeFileSync(join(folder, 'ir.txt'), measured.join(''));
  await runProduct(folder, `${INPUT}ir_measured ir.txt\n`);
  const browser = await launchBrowser();
  printHeadings('Minima', 'File', 'Writing', 'Opening', 'A step in the table');
  for (const minima of [50, 5000]) {
    const results = enlarged(readResults(folder, 'c')!, minima);
    const before = cpuSeconds();
    const path = writeResultFiles(results, folder).at(-1)!;
    const writingSeconds = cpuSeconds() - before;

    const page = await browser.newPage({ offline: true });
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    const busySeconds = async () => {
      await page.evaluate('new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)))');
      return (await session.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration')!.value;
    };
    await page.goto(pathToFileURL(path).href, { timeout: 300_000 });
    const openingSeconds = await busySeconds();
    await page.focus('#ranking');
    for (let step = 0; step < STEPS; step++) {
      await page.keyboard.press('ArrowDown');
      await busySeconds();
    }
    const stepMs = (1000 * ((await busySeconds()) - openingSeconds)) / STEPS;
    const megabytes = statSync(path).size / 1e6;
    printRow(
      minima,
      `${megabytes.toFixed(1)} MB`,
      `${writingSeconds.toFixed(1)} s`,
      `${openingSeconds.toFixed(2)} s`,
      `${stepMs.toFixed(0)} ms`,
    );
    await page.close();
  }
  await browser.close();
});
