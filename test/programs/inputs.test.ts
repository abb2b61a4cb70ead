import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { centre } from '../../src/chemistry/geometry.js';
import { applyRotation, distance, type Rotation } from '../../src/chemistry/vectors.js';
import { ADAPTERS } from '../../src/programs/registry.js';
import { jobKindsOf } from '../../src/programs/user-templates.js';
import { scratchFolder } from '../support/folders.js';
import { adapterOf, jobOf, launchOf, structure } from './support.js';

const WATER = 'composition H2O 2\ncharge 0\n';
const ANION = 'composition OH 1 H2O 2\ncharge -1\n';
const DOUBLET = 'composition OH 1 H2O 2\ncharge 0\nmultiplicity 2\n';
const GAUSSIAN = [/^-1 1$/m, /^0 2$/m];

/** How each program is told of the anion and of the doublet. EFPMD takes neither, and UFF no spin. */
const CHARGE_AND_SPIN: Record<string, RegExp[]> = {
  ORCA: [/RKS[^]*^\* xyz -1 1$/m, /UKS[^]*^\* xyz 0 2$/m],
  g03: GAUSSIAN,
  g09: GAUSSIAN,
  g16: GAUSSIAN,
  ADF: [/^Charge -1 0\n\n/m, /^Charge 0 1\nUnrestricted$/m],
  AMS: [/^ +Charge -1$(?![^]*Unrestricted)/m, /Charge 0$[^]*^Unrestricted Yes\nSpinPolarization 1$/m],
  ADFUFF: [/Charge -1$/m, /Charge 0$/m],
  MOPAC: [/CHARGE=-1 (?!.*UHF)/, /CHARGE=0 .*UHF DOUBLET/],
  xtb: [/--chrg -1 --uhf 0/, /--chrg 0 --uhf 1/],
  NWChem: [/^charge -1$[^]*nopen 0[^]*mult 1/m, /^charge 0$[^]*uhf\n +nopen 1[^]*mult 2/m],
  PySCF: [/^charge -1\nmultiplicity 1$/m, /^charge 0\nmultiplicity 2$/m],
  ASE: [/^charge -1\nmultiplicity 1$/m, /^charge 0\nmultiplicity 2$/m],
};

const inputOf = (keywords: string, kind: 'Opt' | 'Freq' | 'ReOpt' = 'Opt') =>
  launchOf(jobOf(WATER + keywords, kind)).input;

describe.each(ADAPTERS.map(({ key }) => key))('%s', (program) => {
  const adapter = adapterOf(program);
  const kinds = jobKindsOf(adapter);

  test.each(program === 'EFPMD' ? [] : kinds)('charge and spin reach %s', (kind) => {
    [ANION, DOUBLET].forEach((system, index) =>
      expect(launchOf(jobOf(`program ${program}\n${system}`, kind)).input).toMatch(CHARGE_AND_SPIN[program][index]),
    );
  });

  test.each(kinds)('the unedited template for %s gives the built-in input', (kind) => {
    const files = Object.fromEntries(kinds.map((each) => [`${program}.${each}`, adapter.templates[each]!]));
    const system = `program ${program}\ncomposition H2O_L 2\ncharge 1\nmultiplicity 2\n`;
    const { input } = launchOf(jobOf(`${system}method template`, kind, undefined, files));
    expect(input).toBe(launchOf(jobOf(system, kind)).input);
  });

  test("a candidate's name reaches the program as plain characters", () => {
    const job = { ...jobOf(`program ${program}\ncomposition H2O_L 2\ncharge 0`, 'Opt'), root: '-é (1)#%;_1' };
    const { files, stdoutFile } = launchOf(job);
    for (const file of [...Object.keys(files), stdoutFile, adapter.outputFile(job)]) expect(file).toMatch(/^\w[\w.]*$/);
  });

  test('is not found in an empty environment', () => expect(adapter.find({})).toBeUndefined());
});

describe('ORCA', () => {
  test('the memory is shared out among the processes', () =>
    expect(inputOf('memory 8000\nprocessors 4')).toMatch(/^%maxcore 1500\n%pal nprocs 4 end$/m));

  test.each([
    ['B3LYP def2-SVP TightOpt', '! Freq\n! B3LYP def2-SVP\n'],
    ['! PBE SV Opt NumFreq', '! NumFreq\n! PBE SV\n'],
    ['RI-MP2 SV\\n%mp2 density relaxed end', '! NumFreq\n! RI-MP2 SV\n%mp2 density relaxed end\n'],
    ['TPSS SV AnFreq', '! Freq\n! TPSS SV\n'],
  ])('the Freq of "%s"', (method, start) =>
    expect(inputOf(`method ${method}`, 'Freq').slice(0, start.length)).toBe(start),
  );

  test('the Freq is numerical where the Opt shows ORCA 2', () => {
    const job = jobOf(WATER, 'Freq');
    const { to } = adapterOf('ORCA').restartFiles!(job).find(({ from }) => from === 'c_1.out')!;
    writeFileSync(join(dirname(job.rootPath), to), '   Program Version 2.9.1 -  RELEASE  -\n');
    expect(launchOf(job).input).toMatch(/^! NumFreq\n/);
  });

  test('the screen reader is passed over, and a link is followed', () => {
    const [desktop, own, links] = [scratchFolder(), scratchFolder(), scratchFolder()];
    writeFileSync(join(desktop, 'orca'), '#!/usr/bin/python3\n', { mode: 0o755 });
    writeFileSync(join(own, 'orca'), '\x7fELF', { mode: 0o755 });
    symlinkSync(join(own, 'orca'), join(links, 'orca'));
    const { find } = adapterOf('ORCA');
    expect(find({ PATH: desktop })).toBeUndefined();
    expect(find({ PATH: `${desktop}:${links}` })).toBe(join(own, 'orca'));
    expect(find({ ORCA: scratchFolder(), PATH: own })).toBeUndefined();
  });
});

describe('Gaussian', () => {
  test('g03 alone is held to 8 processors', () => {
    expect(inputOf('program g03\nprocessors 16')).toContain('%nprocshared=8\n');
    expect(inputOf('program g09\nprocessors 16')).toContain('%nprocshared=16\n');
  });

  test("the method's own options join ours", () => {
    const keywords = 'program g16\nmethod MP2/6-31G(d,p) opt=(tight,calcfc) SCF=XQC\nmax_opt 7\nmax_scf 9';
    expect(inputOf(keywords)).toContain('# MP2/6-31G(d,p)\nOpt=(MaxCycles=7,tight,calcfc) SCF=(MaxCycle=9,XQC)\n\n');
    expect(inputOf(keywords, 'ReOpt')).toContain('Opt=(ReadFC,MaxCycles=7,tight) ');
    expect(inputOf(keywords, 'Freq')).not.toMatch(/opt/i);
  });

  test('a template that lost its last blank line, with CRLF and the old name .Restart, serves', () => {
    const text = '%%chk=%(root)s.chk\r\n# B3LYP/Gen\r\n\r\n%(root)s\r\n\r\n%(charge)3d %(multiplicity)d';
    const files = { 'g09.Opt': text, 'g09.Freq': text, 'g09.Restart': text };
    const job = jobOf(`${WATER}program g09\nmethod template`, 'ReOpt', undefined, files);
    expect(launchOf(job).input).toBe('%chk=c_1.chk\n# B3LYP/Gen\n\nc_1\n\n  0 1\n\n');
    expect(adapterOf('g09').restartFiles!(job)).toEqual([{ from: 'c_1.chk', to: 'c_1.chk', required: true }]);
  });
});

test.each(['ADF', 'AMS'])('%s takes a method of cluster 1.2, and no key stands twice', (program) => {
  const method = 'method XC\\nGGA BLYP\\nEND\\nSCF\\nmixing 0.1\\nEND\\nUNRESTRICTED';
  const { input } = launchOf(jobOf(`${DOUBLET}program ${program}\n${method}`, 'Opt'));
  expect(input).toContain('XC\nGGA BLYP\nEND\nSCF\nmixing 0.1\nEND\n');
  expect(input.match(/^(?:unrestricted|scf)/gim)).toHaveLength(2);
});

test('NWChem runs several processors as MPI ranks of one thread', () => {
  const { executable, args, env } = launchOf(jobOf(`${WATER}program NWChem\nprocessors 4`, 'Opt'));
  expect([executable, ...args]).toEqual(['mpirun', '-np', '4', '/opt/program', 'c_1.inp']);
  expect(env?.OMP_NUM_THREADS).toBe('1');
});

test.each([
  ['NWChem', 'B3LYP', /search.in:2: .*such as B3LYP\/6-31G\*/],
  ['ASE', 'import os; EMT', /search.in:2: .*names a calculator/],
])('%s refuses the method "%s" before any work', (program, method, message) =>
  expect(() => jobOf(`program ${program}\nmethod ${method}\n${WATER}`, 'Opt')).toThrow(message),
);

describe('EFPMD', () => {
  const system = (composition: string) => `program EFPMD\ncharge 0\ncomposition ${composition}`;

  test.each('ACETONE C2H5OH C6H6 CCL4 CH3OH CH4 DCM DMSO ETHANE H2O NH3'.split(' '))(
    '%s_L is placed by three atoms',
    (name) =>
      expect(launchOf(jobOf(system(`${name}_L 1`), 'Opt')).input).toMatch(
        new RegExp(`^coord points\nfragment ${name}_L\n(?:(?: +\\S+){3}\n){3}$(?![^])`, 'm'),
      ),
  );

  test.each(['H2_L', 'CL2_L'])('%s is placed by its centre and a rotation', (name) => {
    const start = jobOf(system(`${name} 1`), 'Opt');
    const defined = start.calculation.prototype[0].fragment.atoms;
    const half = distance(defined[0], defined[1]) / 2;
    const atoms = structure(`X 1 ${2 + 0.6 * half} ${3 + 0.8 * half}; X 1 ${2 - 0.6 * half} ${3 - 0.8 * half}`);
    const lines = launchOf({ ...start, atoms })
      .input.trim()
      .split('\n');
    const [middle, ...rotation] = structure(
      lines
        .slice(-4)
        .map((line) => `X${line.replace(/ +/g, ' ')}`)
        .join(';'),
    );
    expect(lines.slice(-6, -4)).toEqual(['coord rotmat', `fragment ${name}`]);
    expect(distance(middle, { x: 1, y: 2, z: 3 })).toBeLessThan(1e-9);
    expect(distance(applyRotation(rotation as unknown as Rotation, defined[0]), centre(atoms)[0])).toBeLessThan(1e-9);
  });

  test("with a diatomic, the Freq starts from the Opt's own last placement", () => {
    const job = jobOf(system('H2O_L 1 CL2_L 1'), 'Freq');
    const output = readFileSync(new URL('fixtures/efpmd-opt.out', import.meta.url), 'utf8');
    writeFileSync(join(dirname(job.rootPath), adapterOf('EFPMD').restartFiles!(job)[0].to), output);
    const [settings, placement] = launchOf(job).input.split('coord xyzabc\n');
    expect(settings).toContain('run_type hess');
    expect(placement).toMatch(/^fragment H2O_L\n.*\s+fragment CL2_L\n.*\n$/);
    expect(output.split('FINAL STATE')[1]).toContain(placement);
  });

  test("the user's own fragments are looked for in the output folder", () => {
    const job = jobOf(system('H2O 2'), 'Opt');
    expect(launchOf(job).input).toContain(`userlib_path "${dirname(job.rootPath)}"`);
    expect(launchOf(job, { EFPMD_USERLIB: '/my lib' }).input).toContain('userlib_path "/my lib"');
  });
});
