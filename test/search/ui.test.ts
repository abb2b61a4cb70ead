import type { Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, launchBrowser } from '../support/browser.js';
import { gatedXtb, isAlive, WATER_ON_XTB } from '../support/gate.js';
import { searchFolder, until } from '../support/search.js';
import { hasProgram } from '../support/shared.js';
import { temporalOf } from '../support/temporal.js';

async function chooseAction(page: Page, action: string) {
  await page.getByRole('button', { name: 'More Actions' }).click();
  await page.getByRole('menuitem', { name: action }).click();
  return page.getByRole('dialog');
}

test.runIf(hasProgram('xtb') && hasChromium())(
  "a search is read and steered in Temporal's UI, and shown again by ui",
  async () => {
    const [search, xtb] = [
      searchFolder(`${WATER_ON_XTB}3D 2\nmatings 0\nmax_freq 1\nparallel 1\n`),
      gatedXtb('c_2/Opt1'),
    ];
    const run = search.run(xtb.env);
    const held = await xtb.launched('c_2/Opt1');
    const { status, idOf } = await temporalOf(search);
    const workflows = status.ui_url.replace(/\/[^/]*$/, '');
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await browser.newPage({ viewport: { width: 1400, height: 1400 } });
    page.setDefaultTimeout(90_000);

    await page.goto(status.ui_url);
    await page.getByText('c_1: 3D Build').first().waitFor();
    await page.getByRole('tab', { name: 'User Metadata' }).click();
    const details = page.locator('iframe').last().contentFrame();
    expect(await details.getByText('Running:').locator('..').innerText()).toBe('Running: c_2');

    const signal = await chooseAction(page, 'Send a Signal');
    await signal.getByRole('button', { name: 'Select a signal' }).click();
    await signal.getByRole('option', { name: 'addBuilds' }).click();
    await signal.locator('.cm-content').fill('1');
    await signal.getByRole('button', { name: 'Submit' }).click();
    await until(() => run.printed().includes('added so far 1 build'));

    await page.goto(`${workflows}/${idOf('c_1')}`);
    for (const activity of ['opt • Opt 1', 'freq • Freq 1']) await page.getByText(activity).waitFor();

    await page.goto(`${workflows}/${idOf('c_2')}`);
    await (await chooseAction(page, 'Terminate')).getByRole('button', { name: 'Terminate' }).click();
    const { exitCode, stdout } = await run;
    expect(exitCode).toBe(0);
    expect(stdout).toMatch(/^c_2: Cancelled[^]*^c_3: 3D Build/m);
    expect(isAlive(held.pid)).toBe(false);

    const ui = search.command('ui');
    const [url] = await until(() => /http\S+/.exec(ui.printed()));
    await page.goto(`${url}?query=${encodeURIComponent('ClusterOperator = "3D"')}`);
    const candidates = page.getByRole('link', { name: /^c_\d+-/ });
    await until(async () => (await candidates.count()) === 3);
    expect((await candidates.allInnerTexts()).map((id) => id.trim()).sort()).toEqual(['c_1', 'c_2', 'c_3'].map(idOf));
  },
);
