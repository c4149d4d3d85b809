// The property check on every element with each of its options, and on the manual's own. The tests run it on the defaults only.
import { readFileSync } from 'node:fs';
import { checkElement } from '../../dist/index.js';

const [plugin] = readFileSync(new URL('../../docs/own-element.md', import.meta.url), 'utf8')
  .split('```js\n')[1]
  .split('```');
const { default: manuals } = await import(`data:text/javascript,${encodeURIComponent(plugin)}`);

const each = (element, option, values, others) => values.map((value) => [element, { [option]: value, ...others }]);
const FORMS = [
  ...['s3-3v', 's3-2v', 's3-3c', 'interlaced'].map((element) => [element, {}]),
  ...each('cbli3', 'gauss', [2, 3, 4]),
  ...each('shooting', 'scheme', ['high-order', 'midpoint', 'midpoint-corrected'], { steps: 2 }),
  ['shooting3d', { steps: 2 }],
  ...[2, 3, 4, 5].flatMap((nodes) => [
    ...each('simo-reissner', 'interpolation', ['local', 'local-incremental', 'total', 'incremental'], { nodes }),
    ...(nodes > 2 ? [['simo-reissner', { nodes, gauss: nodes }]] : []),
  ]),
  ...each('constant-strain', 'membrane', ['averaged', 'published']),
  ...each('lagrange', 'gauss', [3, 4]),
  [manuals, {}],
];

for (const [element, options] of FORMS) {
  const results = checkElement(element, options);
  const orders = results
    .filter(({ property }) => property === 'convergence')
    .map(({ measured }) => measured.toFixed(1));
  const rounding = results.filter(({ status, limit }) => status === 'passed' && limit < 1e-8);
  const worst = Math.max(...rounding.map(({ measured }) => measured));
  console.log(
    `${element.name ?? element} ${JSON.stringify(options)}: order ${orders.join(' and ')}, invariants to ${worst.toExponential(0)}`,
  );
  for (const { property, action, status, measured, note } of results) {
    if (status !== 'passed')
      console.log(`  ${status} ${property} (${action}): ${measured.toPrecision(2)} ${status === 'failed' ? note : ''}`);
    if (status === 'failed') process.exitCode = 1;
  }
}
