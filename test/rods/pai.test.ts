// Pai and Palazotto only plot their results. These values come from an independent integration of the rod's equations.
import { expect, test } from 'vitest';
import { solve, solveOne } from '../solve.ts';
import { expectNear } from './near.ts';

/** Each row of `table` is n, then the tip's ux, uy and rz, then the root's moment. */
function expectTips(file, set, table, tolerance, keep = (_) => true) {
  const rows = solve(`sweeps/${file}.yaml`, { set: { ...set, n: table.map(([n]) => n) } }).rows.filter(keep);
  expect(rows).toHaveLength(table.length);
  for (const [i, [, ux, uy, rz, moment]] of table.entries()) {
    expectNear([rows[i].ux, rows[i].uy], [ux, uy], tolerance);
    expectNear(rows[i].rz, rz, tolerance);
    expectNear(rows[i].rootMoment, moment, tolerance);
  }
  return rows;
}

test.each([
  [
    'end-moment',
    [
      [0.25, -3.633802276, 6.366197724, Math.PI / 2, -0.01308996939],
      [0.5, -10.0, 6.366197724, Math.PI, -0.02617993878],
      [0.75, -12.12206591, 2.122065908, 4.71238898, -0.03926990817],
      [1, -10.0, 0, 6.283185307, -0.05235987756],
      [2, -10.0, 0, 12.56637061, -0.1047197551],
    ],
  ],
  [
    'tip-force',
    [
      [0.5, -0.7987633174, 3.564954124, 0.5494783428, -0.009459642298],
      [1, -2.068850037, 5.521025548, 0.8883565937, -0.01630777345],
      [2, -3.841989841, 7.114056716, 1.210139362, -0.02532380174],
      [4, -5.521597082, 8.092199998, 1.427342272, -0.03683338762],
    ],
  ],
  [
    'uniform',
    [
      [2, -0.3310703884, 2.385065909, 0.3215938034, -0.008139522763],
      [5, -1.533427704, 4.959051195, 0.6970048276, -0.01855743935],
      [9.25, -3.19450375, 6.803152457, 1.014023749, -0.02956376353],
      [20, -5.547678687, 8.298820466, 1.339501769, -0.048012789],
    ],
  ],
])('cases I, V and VI: %s', (load, table) => {
  expectTips('pai-cantilever', {}, table, 1e-7, (row) => row.load === load);
});

test.each([
  [
    1,
    [
      [1.1, -1.797039198, 5.08533704, 0.864457891, -0.01150193569],
      [1.5, -6.364118143, 7.885757327, 1.722141739, -0.02432165788],
      [2, -9.291383655, 7.969614076, 2.173854373, -0.03277372423],
      [3, -12.04123896, 7.073893331, 2.590647504, -0.04363533047],
    ],
  ],
  [
    2,
    [
      [1.1, -1.797027981, 1.695100232, -0.8644519854, -0.03450556047],
      [1.5, -6.364121281, 2.628583829, -1.722141235, -0.07296491961],
      [2, -9.291398204, 2.656537815, -2.173855427, -0.09832116493],
      [3, -12.04127006, 2.357964715, -2.59064961, -0.1309060065],
    ],
  ],
  [
    3,
    [
      [1.1, -1.797005547, 1.017045602, 0.8644401739, -0.05750844542],
      [1.5, -6.364127557, 1.577147961, 1.722140225, -0.1216080192],
      [2, -9.291427302, 1.593922437, 2.173857534, -0.1638685823],
      [3, -12.04133225, 1.414779154, 2.590653821, -0.2181767277],
    ],
  ],
])('cases II to IV: the branch of mode %i', (k, table) => {
  const rows = expectTips('pai-post-buckling', { k }, table, 1e-6);
  for (const { isStable, status } of rows) expect([isStable, status]).toEqual(k === 1 ? [1, 'ok'] : [0, 'warning']);
});

test('case VII: the half ring', () => {
  expectTips(
    'pai-half-ring',
    {},
    [
      [0.1, 2.955501063, 0.8074068858, -0.3821067755, 5.211905327],
      [0.25, 8.020770381, 0.2475163902, -1.018735269, 12.35474102],
      [0.5, 12.22210694, -2.439968214, -1.630371777, 18.22924331],
      [1, 14.408937, -5.461202034, -2.099324368, 21.88849328],
      [2, 15.25329844, -7.560751697, -2.419096938, 23.52670045],
      [4, 15.55065487, -8.754742536, -2.636258272, 24.02117021],
    ],
    1e-7,
  );
});

test('case VIII: the twisted ring', () => {
  const table = [
    [35.42697143, -0.3702523547, 4.551101519],
    [42.9525467, -0.9027045229, 3.599529492],
    [38.64578197, -1.122041435, 2.610987521],
    [34.21528424, -0.9732635358, 1.78299867],
    [31.24896411, 0.4483821765, 1.548775838],
    [7.39256191, 5.418421701, 2.035949087],
    [1.784163136, 6.407929677, 1.771407792],
    [0, 6.666666667, 1.666666667],
  ];
  const { rows } = solve('sweeps/pai-twisted-ring.yaml');
  for (const [i, [moment, slide, topY]] of table.entries()) {
    expectNear(rows[i].moment, moment, 1e-6, moment === 0 ? 43 : 0);
    expectNear([rows[i].slide, rows[i].topY], [slide, topY], 1e-6);
  }
  expectNear(rows.at(-1).peakMoment, 43.02473714, 1e-6);
});

test('the 45° bend, with dead and follower loads', () => {
  const tips = {
    'polar dead': [
      [300, 58.77912249, 22.24478095, 40.19189167],
      [450, 52.23855801, 18.50817893, 48.50292734],
      [600, 47.15043857, 15.68480053, 53.47485879],
    ],
    'polar follower': [
      [300, 53.23153614, 16.76281118, 47.16838942],
      [600, 23.5881011, -5.140815928, 60.36512821],
      [3000, 36.414141, -16.07555078, -1.19959388],
    ],
    'saint-venant dead': [
      [300, 58.53730007, 22.11326183, 40.47748364],
      [450, 51.97145714, 18.36999013, 48.70177817],
      [600, 46.89388166, 15.55847275, 53.60414686],
    ],
    'saint-venant follower': [
      [300, 53.65336377, 14.38376506, 47.57001838],
      [600, 24.53566803, -10.92973702, 59.41333714],
    ],
  };
  const { rows } = solve('sweeps/bend-45.yaml', { set: { P: [300, 450, 600, 3000] } });
  for (const [name, table] of Object.entries(tips)) {
    for (const [P, ...tip] of table) {
      const row = rows.find((each) => `${each.torsion} ${each.load}` === name && each.P === P);
      expectNear([row.tipX, row.tipY, row.tipZ], tip, 1e-7);
    }
  }
});

test("a helical spring's rate is Castigliano's", () => {
  expectNear(solveOne('sweeps/helical-spring.yaml', { set: { d: 0.004, pitch: 0.012 } }).rate, 7860.178776, 1e-7);
});
