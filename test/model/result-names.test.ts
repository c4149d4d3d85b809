import { expect, test } from 'vitest';
import { formula } from '../../src/study/parse.ts';
import { checkResult } from '../../src/study/result-names.ts';
import { refusal } from '../study/support.js';
import { memberOf } from './section-study.ts';

const parameters = { names: [], get: () => undefined, use: () => undefined };
const members = [memberOf({ section: { rigidities: { EI: 1 } } })];
const check = (analysis, text) => () =>
  checkResult(formula(text), { parameters, members, supports: [], analysis, hub: {} }, { outputs: [] });

test.each([
  ['modal', "omega(1) + frequency(2, 'twist') + stable + hub.speed"],
  ['transient', 'peak(root.ux) + at(hub.angle, 2) + highest(time) + when(time, root.ux > 0)'],
  ['dynamic-buckling', 'critical(factor)'],
])('%s analysis gives %s', (analysis, text) => {
  expect(check(analysis, text)).not.toThrow();
});

test.each([
  ['modal', "omega(1, 'flap')", "'flap' is no kind of mode"],
  ['modal', 'omega(1, 2)', 'not a quoted word'],
  ['modal', 'time', 'Use analysis: transient'],
  ['transient', 'stable', 'Use analysis: static, path or modal'],
  ['transient', 'peak(peak(root.ux))', 'not known until'],
  ['transient', 'at(root.ux)', 'Give it 2 arguments'],
  ['dynamic-buckling', 'critical(root.ux)', 'Write critical(factor)'],
])('%s analysis refuses %s', (analysis, text, message) => {
  expect(refusal(check(analysis, text))).toContain(message);
});
