import { describe, expect, test } from 'vitest';
import { readStudy, studyFrom } from '../../src/study/load.ts';
import { cantilever, columnOf, folderWith, refusal, rowsOf, variantsOf } from './support.js';

const STUDY = { parameters: { R: 1, wall_t: 2 }, outputs: { w: 'R * wall_t' } };
const read = (csv, study = STUDY, overrides = []) =>
  readStudy({ ...study, cases: 'c.csv' }, { folder: folderWith({ 'c.csv': csv }), overrides });
const faultsOf = (study) => [...study.cases(0, study.size).faults];

describe('a case file as people save it', () => {
  const CLEAN = 'part,R,wall_t\nBögen,1250.5,0.25\nb,-3,0.002\n';
  test.each([
    CLEAN,
    `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`,
    CLEAN.replaceAll('\n', '\r'),
    Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le'),
    Buffer.from(CLEAN, 'utf16le').swap16(),
    Buffer.from(CLEAN, 'latin1'),
    'sep=;\npart;R;wall_t\nBögen;1250,5;0,25\nb;-3;2,0E-03',
    'part;R;wall_t\nBögen;1.250,50;25 %\nb;−3;,002',
    'part,R,wall_t\nBögen,"1,250.5","0.25"\n"b",-3.,2D-3',
    "part|R|wall_t\nBögen|1'250.5|0.25\nb|-3|0.002",
    'Ribs, 2nd series,,\nRev,3,\n,,\n part , r , Wall T ,,\n\nBögen , 1250.5 , 0.25 ,,\n# c,1,1\nb,-3,0.002,,\n,,,\n',
    ',part,R,wall_t\n,Bögen,1250.5,0.25\n,part,R,wall_t\n,b,-3,0.002\n\x1a',
  ])('reads %j', (csv) => {
    expect(rowsOf(read(csv))).toEqual([
      { case: 0, R: 1250.5, wall_t: 0.25, part: 'Bögen' },
      { case: 1, R: -3, wall_t: 0.002, part: 'b' },
    ]);
  });

  test.each([
    ['R\n1,5\n2,25', [1.5, 2.25]],
    ['```csv\nR\n１．５\n```\n', [1.5]],
    ['R,x\n-,[m]\n1,2', [1]],
    ['R;note\n1,5\n2,25', [1.5, 2.25]],
    ['Radii\nR\n1.5\n2', [1.5, 2]],
    ['R;x\n1,250;0,5\n2;1', [1.25, 2]],
    ['R,x\n"1,250",1\n2.5,1', [1250, 2.5]],
    ['R;x\n1.250;1\n2.000,5;1', [1250, 2000.5]],
    ['R\n180 deg\n90°', [Math.PI, Math.PI / 2]],
    ['id,R\n#1,4\n#2,5', [4, 5]],
    ['R,note\n1,"two\nlines; here"\n2', [1, 2]],
  ])('reads R in %j', (csv, values) => expect(columnOf(read(csv), 'R')).toEqual(values));

  test.each([
    ['R;x\n1,250;1\n2;1', 'c.csv:2: "1,250" in column "R" could be 1250 or 1.25'],
    ['R;x\n210.000;0,5\n2;1', 'could be 210 or 210000'],
    ['R,wall_t\n1,5,2\n2,5,3', 'c.csv:2: this row has 3 cells'],
    ['R,x\n"a\nb",1\n5 mm,1', 'c.csv:2:'],
    ['x,R\n"a\nb",1\n1,5 mm', 'c.csv:4: "5 mm" in column "R" is not a number'],
    ['R\n2024-01-02', 'not a number'],
    ['R (mm),x\n1,2', 'units are never converted'],
    ['R,r\n1,2', 'would both be "R"'],
    ['1,2\n3,4', 'column names'],
    ['id,R\na,1\nb,2\nTotal,3', 'c.csv:4: the row "Total"'],
    ['R\n(5)\n1', 'minus sign'],
    ['R,wall_t\n', 'no cases'],
    ['R,x\n1,"open\n2,3', 'never ends'],
  ])('refuses %j', (csv, message) => expect(refusal(() => read(csv))).toContain(message));
});

describe('the columns of a case file', () => {
  test('its axis is the slowest, then the sampled one', () => {
    const study = read('R\n7\n8', {
      parameters: { n: [1, 2], u: { uniform: [0, 1] }, R: [1, 2, 3] },
      sampling: { count: 3 },
    });
    expect(study.axes.map(({ scale, stride }) => [scale, stride])).toEqual([
      ['file', 6],
      ['sampled', 2],
      ['list', 1],
    ]);
    expect(columnOf(studyFrom(JSON.parse(JSON.stringify(study.source))), 'R').join('')).toBe('777777888888');
  });

  test('others pass through unchanged, with a notice', () => {
    const study = read('R,wall_t,serial no,$ cost,status,w\n1,1,007,2.5,new,3\n2,1,12,,,4');
    expect(rowsOf(study)[0]).toMatchObject({ 'serial no': '007', '$ cost': 2.5, status_file: 'new', w_file: 3 });
    expect(study.notices).toContainEqual(expect.stringContaining('"serial no" only passes through'));
    expect(faultsOf(study)).toEqual([]);
  });

  test('the file and the sampling method may be parameters', () => {
    const parameters = { file: 'none.csv', method: 'lhs', u: { uniform: [0, 'R'] } };
    const input = { parameters, cases: '$file', sampling: { method: '$method', count: 2 }, outputs: { w: 'u' } };
    const study = readStudy(input, { folder: folderWith({ 'c.csv': 'R\n1' }), overrides: [['file', 'c.csv']] });
    expect([study.size, study.axes[1].sampling.method, study.notices]).toEqual([2, 'lhs', []]);
  });

  test('a word that nearly matches a comparison is not taken for another', () => {
    const study = { outputs: { w: "hold == 'fixed'" } };
    expect(refusal(() => read('hold\nfixed\nFixed.', study))).toContain('has "Fixed." for "hold"');
    expect(read('hold\npinned', study).notices).toEqual([expect.stringContaining("never 'fixed'")]);
  });

  test('an empty column has no labels, as Arrow cannot store an empty list of them', () => {
    expect(read('R,remark\n1,\n2,').parameters.at(-1)).toEqual({ name: 'remark' });
  });

  test('one need not be declared', () => {
    const study = { parameters: { d: '2 * r' }, outputs: { w: 'd' } };
    expect(columnOf(read('r\n1\n2', study), 'd')).toEqual([2, 4]);
    expect(refusal(() => read('r\n1\ntwo', study))).toContain('c.csv:3: "two" in column "r" is not a number');
  });

  test('an empty cell fails its row', () => {
    expect(faultsOf(read('R,wall_t\n1,1\n,1\n1,#N/A\n2\n'))).toEqual([
      [1, expect.stringContaining('c.csv:3: the cell for "R" is empty')],
      [2, expect.stringContaining('c.csv:4: the cell for "wall_t"')],
      [3, expect.stringContaining('c.csv:5: ')],
    ]);
  });

  test('a name that two parameters could mean is refused, and so is --set of a column', () => {
    expect(refusal(() => read('Ab\n1', { parameters: { ab: 1, AB: 2 } }))).toContain(
      'could be the parameter "ab" or "AB"',
    );
    expect(refusal(() => read('R\n1', STUDY, [['R', '3']]))).toContain('comes from c.csv');
  });

  test('words and choices pick the model, which is built once for each combination', () => {
    const parameters = {
      kind: 'cbli3',
      P: { choices: { low: 1, high: 5 } },
      shape: { choices: { round: { circle: { d: 0.1 } }, flat: { rectangle: { d2: 1, d3: 0.1 } } } },
      k: "if(kind == 'cbli3', P, 0)",
    };
    const input = cantilever({ parameters, member: { element: '$kind', section: '$shape' }, outputs: { w: 'k' } });
    const study = read('kind,shape,P\n,flat,low\nCBLI3,Round,high\ns3-2v,flat,low\ncbli3,round,low', input);
    expect(columnOf(study, 'k').slice(1)).toEqual([5, 0, 1]);
    expect(faultsOf(study)).toEqual([[0, expect.stringContaining('"kind" is empty')]]);
    const [, a, b, c] = variantsOf(study);
    expect(a).toBe(c);
    expect([a, b].map((variant) => JSON.stringify(variant.members[0].element).includes('s3-2v'))).toEqual([
      false,
      true,
    ]);
    expect(refusal(() => read('shape\noval', input))).toContain('c.csv:2: "shape" has no choice "oval"');
  });
});
