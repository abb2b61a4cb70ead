import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { namedLevelsOf } from '../../src/search/named-stages.js';
import { setupOf } from '../../src/search/setup.js';
import { faultsOf, inputOf } from './support.js';

const SEARCH = 'composition H2O 2\ncharge 0\nprogram xtb\n';

function stagesOf(text: string) {
  const input = inputOf(SEARCH + text);
  return setupOf(input, dirname(input.file)).stages.slice(1);
}

test('stages stand in the order written, and what they leave unset is as in the search', () => {
  const text = `method GFN1\nprocessors 2\nmax_opt 70
Stage DFT   # the first
  PROGRAM orca
  method B3LYP def2-SVP # for ORCA
  processors 8
  memory 4000
  window 2 eV
  rank_by g
  job_time_limit 2h
END
refine 3
refine_program MOPAC
stage sp
  job Single_Point
  max_opt 9
  keep 2
end sp
seed 1`;
  expect(stagesOf(text)).toMatchObject([
    {
      ...{ name: 'DFT', keep: null, windowHartree: expect.closeTo(0.0734986, 6), rankBy: 'G' },
      calculation: { program: 'ORCA', method: 'B3LYP def2-SVP # for ORCA', processors: 8, memoryMb: 4000, maxOpt: 70 },
      settings: { job_time_limit: 7200 },
    },
    { name: 'refined', keep: 3, rankBy: 'G', calculation: { program: 'MOPAC', method: 'PM7', processors: 2 } },
    { name: 'sp', keep: 2, minimaOf: 'refined', calculation: { program: 'xtb', method: 'GFN1', maxOpt: 9 } },
  ]);
  expect(inputOf(SEARCH + text).echo).toBe(`${SEARCH}${text}\n`);
});

test.each([
  ['stage a\nkeep 2\nseed 1\nmatings 3', /^run.in:4: .*never closed; add a line `end`/],
  ['stage a\nkeep 2\nstage b\nend', /^run.in:4: .*never closed/],
  ['end', /^run.in:4: this `end` closes nothing/],
  ['keep 3', /^run.in:4: keep belongs inside a stage/],
  ['stage\nend', /^run.in:4: stage takes a name.*found nothing/],
  ['stage 2\nend', /^run.in:4: stage takes a name.*letter in front/],
  ['stage ../a\nend', /^run.in:4: stage takes a name/],
  ['stage Search\nend', /^run.in:4: a search uses the name Search itself/],
  ['stage a\nend\nstage A\nend', /^run.in:6: the stage on line 4 has this name/],
  ['refine 1\nrefine_method GFN1\nstage refined\nend', /^run.in:6: the keyword refine makes a stage of this name/],
  ['stage a\ncharge 1\nend', /^run.in:5: charge holds for the whole search; move it out/],
  ['stage a\nwindwo 1\nend', /^run.in:5: unknown keyword .*did you mean window/],
  ['stage a\nkeep 0\nend', /^run.in:5: keep takes a whole number from 1/],
  ['stage a\njob sp\nend', /^run.in:5: job takes one of opt, single_point/],
  ['stage a\nmax_freq 0\nend', /^run.in:5: .*`job single_point` needs none/],
  ['max_freq 0\nstage a\nrank_by G\nend', /^run.in:6: G needs frequencies/],
  ['stage a\nmethod B3LYP\nend', /^run.in:5: xtb has no method/],
  ['stage a\nprogram NWChem\nmethod CCSD(T)/6-31G\nend', /^run.in:6: .*no analytic gradients.*job single_point/],
])('%j has the one fault %s', (text, fault) => {
  expect(faultsOf(() => stagesOf(text))).toEqual([expect.stringMatching(fault)]);
});

test('no two levels share their templates', () => {
  const own = (name: string, job: string) => `stage ${name}\nprogram MOPAC\nmethod Template\njob ${job}\nend\n`;
  const filesOf = (files = {}) => {
    const input = inputOf(SEARCH + own('a', 'opt') + own('b', 'opt') + own('d', 'single_point'), files);
    return namedLevelsOf(input, dirname(input.file)).flatMap(({ level }) => level.templates.map(({ name }) => name));
  };
  expect(filesOf()).toEqual(['MOPAC.Opt', 'MOPAC.Freq', 'MOPAC.b.Opt', 'MOPAC.b.Freq', 'MOPAC.SinglePoint']);
  expect(filesOf({ 'MOPAC.d.SinglePoint': '' }).at(-1)).toBe('MOPAC.d.SinglePoint');
});
