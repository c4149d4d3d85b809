// Composite sections from the command line: convergence with the mesh, and the time for one of 2,000 elements.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fromRoot, timed } from '../timed.js';

const FLAGS = ['--workers', '1', '--no-report'];
const NAMES = ['EA', 'GA2', 'GA3', 'GJ', 'EI2', 'EI3'];
const MOST_DEFAULT_ERROR = 0.01;
const MOST_SECONDS = 2;

const folder = mkdtempSync(join(tmpdir(), 'arcsweep-sections-'));
const materials = { carbon: { E1: 142e9, E2: 9.8e9, G12: 6e9, nu12: 0.3, nu23: 0.4, density: 1600 } };
const layup = [{ thickness: 0.001, angle: ['30 deg', 0, '-45 deg'] }];
const SHAPES = {
  strip: { d2: 0.2, layup },
  tube: { d: 0.1, layup },
  box: { d2: 0.2, d3: 0.1, layup },
  i: { d2: 0.2, d3: 0.1, web: layup, flange: layup },
  airfoil: {
    naca: 2412,
    chord: 0.5,
    layup: [...layup, { thickness: 0.004, between: [0.2, 0.5] }],
    webs: [0.25, 0.45].map((at) => ({ at, layup })),
  },
};

/** Gives the study's path. */
function writeStudy(composite, parameters) {
  const member = { curve: { line: { from: [0, 0], to: [1, 0] } }, start: 'root', element: 'shooting3d', divisions: 1 };
  const study = {
    parameters,
    members: [{ ...member, section: { composite: { materials, ...composite } } }],
    supports: { root: 'fixed' },
    outputs: Object.fromEntries(NAMES.map((name, i) => [name, `root.stiffness(${i + 1}, ${i + 1})`])),
  };
  writeFileSync(join(folder, 'study.json'), JSON.stringify(study));
  return join(folder, 'study.json');
}

function rowsOf(study) {
  const flags = [...FLAGS, '--out', join(folder, 'out'), '--force', '--print', 'json'];
  return JSON.parse(
    execFileSync(process.execPath, [fromRoot('dist/cli.js'), 'run', study, ...flags], { stdio: 'pipe' }),
  );
}

/** A solid square is the dearest mesh of its size. */
function writeSquare(n) {
  const tag = (i, j) => i * (n + 1) + j + 1;
  const grid = (size, line) =>
    Array.from({ length: size * size }, (_, k) => line(Math.floor(k / size), k % size, k + 1));
  const nodes = grid(n + 1, (i, j) => `${tag(i, j)} ${i / n - 0.5} ${j / n - 0.5} 0`);
  const cells = grid(n, (i, j, k) => `${k} 3 0 ${tag(i, j)} ${tag(i + 1, j)} ${tag(i + 1, j + 1)} ${tag(i, j + 1)}`);
  const blocks = { MeshFormat: ['2.2 0 8'], Nodes: [nodes.length, ...nodes], Elements: [cells.length, ...cells] };
  const lines = Object.entries(blocks).flatMap(([name, rows]) => [`$${name}`, ...rows, `$End${name}`]);
  writeFileSync(join(folder, 'square.msh'), `${lines.join('\n')}\n`);
}

try {
  console.log('The largest error of a diagonal entry, against refine: 6');
  console.table(
    Object.entries(SHAPES).map(([shape, keys]) => {
      const rows = rowsOf(writeStudy({ [shape]: keys, refine: 'refine' }, { refine: [1, 2, 3, 6] }));
      const finest = rows.pop();
      const errors = rows.map((row) => Math.max(...NAMES.map((name) => Math.abs(row[name] / finest[name] - 1))));
      if (!(errors[0] < MOST_DEFAULT_ERROR && errors[1] < errors[0] / 2 && errors[2] < errors[1])) process.exitCode = 1;
      return { shape, ...Object.fromEntries(errors.map((error, i) => [`refine ${i + 1}`, error.toExponential(1)])) };
    }),
  );

  writeSquare(45);
  const square = { mesh: { file: 'square.msh', regions: { 0: { angle: 'angle' } } } };
  const [few, many] = [2, 7].map(
    (count) => timed(writeStudy(square, { angle: { linear: [0.1, 1], count } }), FLAGS).cpuSeconds,
  );
  const each = (many - few) / 5;
  console.log(`A solid section of 2,025 nine-node elements: ${each.toFixed(2)} s of CPU time each`);
  if (!(each < MOST_SECONDS)) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
