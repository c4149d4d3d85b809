// What the tutorial says that its studies give.
import { expect, test } from 'vitest';
import { solve } from '../solve.ts';
import { STUDIES } from './studies.js';

const [bracket, , , arch] = STUDIES.filter(({ title }) => title.includes('tutorial')).map(({ text }) => text);

test("the bracket deflects as Castigliano's theorem says", () => {
  const EI = (2.1e11 * Math.PI * 0.05 ** 4) / 64;
  const castigliano = ((500 * 2 ** 3) / EI) * (Math.PI / 4 + 1.3 * ((3 * Math.PI) / 4 - 2));
  expect([castigliano, solve(bracket).rows[0].deflection].map((value) => value.toPrecision(3))).toEqual([
    '0.0775',
    '0.0775',
  ]);
});

test('each arch bifurcates before its limit point', () => {
  const { rows } = solve(arch);
  expect(rows.map(({ criticalLoad, limitLoad }) => criticalLoad < limitLoad)).toEqual([true, true, true, true, true]);
});
