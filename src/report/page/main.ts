import type { PageData, PageLevel, PageMember } from '../page-data.js';
import { showAccount } from './account.js';
import { drawAncestry } from './ancestry.js';
import { byId, html, save, show } from './dom.js';
import { drawLevelDiagram } from './level-diagram.js';
import { drawProgress } from './progress.js';
import { RankingTable } from './ranking-table.js';
import { drawResolutions, RESOLUTION_CONTROLS } from './resolutions.js';
import { SpectraPanel } from './spectra-panel.js';
import { drawStageRanks, showStages } from './stage-ranks.js';
import { StructurePanel } from './structure-panel.js';
import type { View } from './view.js';

const data = JSON.parse(byId('data').textContent) as PageData;
const levelChoice = byId<HTMLSelectElement>('level');
const unitChoice = byId<HTMLSelectElement>('unit');
let view: View | undefined;
let table: RankingTable | undefined;
let panel: StructurePanel | undefined;
let spectra: SpectraPanel | undefined;

function select(selected: PageMember): void {
  const level = data.levels[levelChoice.selectedIndex];
  view = { data, level, unit: level.units[unitChoice.selectedIndex], selected, select, goTo };
  (table ??= new RankingTable(view)).update(view);
  (panel ??= new StructurePanel(view)).update(view);
  (spectra ??= new SpectraPanel(view)).update(view);
  drawStageRanks(view);
  drawLevelDiagram(view);
  drawResolutions(view);
  drawAncestry(view);
}

function goTo(level: PageLevel, name: string): void {
  if (level !== data.levels[levelChoice.selectedIndex]) {
    levelChoice.selectedIndex = data.levels.indexOf(level);
    showLevel();
  }
  select(level.members.find((member) => member.name === name) ?? level.members[0]);
}

function showUnit(): void {
  const level = data.levels[levelChoice.selectedIndex];
  const [search] = data.levels;
  drawProgress(search, search.units.find(({ label }) => label === unitChoice.value) ?? search.units[0]);
  if (level.members.length > 0) select(view?.level === level ? view.selected : level.members[0]);
}

function showLevel(): void {
  const { members, units, isSinglePoint } = data.levels[levelChoice.selectedIndex];
  const chosen = unitChoice.value;
  show('unit', ...units.map(({ label }) => html('option', label === chosen ? { selected: '' } : {}, label)));
  show('minima-heading', isSinglePoint ? 'Single points' : 'Minima');
  byId('empty').hidden = members.length > 0;
  for (const part of document.querySelectorAll<HTMLElement>('.needs-minima')) part.hidden = members.length === 0;
  showUnit();
}

function saveFigure(id: string): void {
  const figure = byId(id).firstElementChild;
  if (figure) save(`${data.name}_${id}.svg`, new XMLSerializer().serializeToString(figure), 'image/svg+xml');
}

showAccount(data);
showStages(data);
show(
  'level',
  ...data.levels.map(({ name, title }, i) => html('option', {}, `${i === 0 ? 'Search' : `Stage ${name}`}: ${title}`)),
);
byId('level-choice').hidden = data.levels.length === 1;
levelChoice.selectedIndex = Math.max(
  0,
  data.levels.findLastIndex(({ members }) => members.length > 0),
);
byId<HTMLInputElement>('energy-resolution').valueAsNumber = Math.max(-1, data.resolutions.energy_resolution);
byId<HTMLInputElement>('repulsion-resolution').valueAsNumber = Math.max(-1, data.resolutions.repulsion_resolution);
levelChoice.addEventListener('change', showLevel);
unitChoice.addEventListener('change', showUnit);
for (const id of RESOLUTION_CONTROLS) byId(id).addEventListener('change', () => view && drawResolutions(view));
for (const button of document.querySelectorAll<HTMLElement>('[data-save]')) {
  button.addEventListener('click', () => saveFigure(button.dataset.save ?? ''));
}
showLevel();
