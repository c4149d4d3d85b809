// An independent check of section formulas: Saint-Venant's torsion and flexure problems by square finite elements.
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
const CORNERS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
];

/** The Gauss points of the quarter x, y > 0 of a doubly symmetric section, whose edges must lie on the mesh. */
function pointsOf(inside, d2, d3, h) {
  const [nx, ny] = [Math.round(d2 / 2 / h), Math.round(d3 / 2 / h)];
  const points = [];
  for (let i = 0; i < nx; i++) {
    for (let j = 0; j < ny; j++) {
      if (!inside((i + 0.5) * h, (j + 0.5) * h)) continue;
      const nodes = CORNERS.map(([a, b]) => (i + a) * (ny + 1) + j + b);
      for (const [u, v] of CORNERS.map(([a, b]) => [GAUSS[a], GAUSS[b]])) {
        const [N, dx, dy] = [
          [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v],
          [v - 1, 1 - v, -v, v].map((value) => value / h),
          [u - 1, -u, 1 - u, u].map((value) => value / h),
        ];
        points.push({ x: (i + u) * h, y: (j + v) * h, nodes, N, dx, dy });
      }
    }
  }
  return { points, size: (nx + 1) * (ny + 1), band: ny + 2 };
}

/** Solves Laplace's equation in weak form, by elimination within the band. */
function solve({ points, size, band }, load, held) {
  const rows = Array.from({ length: size }, () => new Float64Array(band + 1));
  const values = new Float64Array(size);
  for (const point of points) {
    point.nodes.forEach((row, a) => {
      if (held(row)) return;
      values[row] += load(point, a);
      point.nodes.forEach((column, b) => {
        if (column >= row && !held(column))
          rows[row][column - row] += point.dx[a] * point.dx[b] + point.dy[a] * point.dy[b];
      });
    });
  }
  for (let i = 0; i < size; i++) {
    rows[i][0] ||= 1;
    for (let k = 1; k <= band && i + k < size; k++) {
      const factor = rows[i][k] / rows[i][0];
      for (let j = k; j <= band; j++) rows[i + k][j - k] -= factor * rows[i][j];
      values[i + k] -= factor * values[i];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = 1; k <= band && i + k < size; k++) values[i] -= rows[i][k] * values[i + k];
    values[i] /= rows[i][0];
  }
  return (point, basis) => point.nodes.reduce((sum, node, a) => sum + values[node] * basis[a], 0);
}

/** `inside(x, y)` describes the section, with x along axis 2; `shearFactor` is Cowper's definition along that axis. */
export function analyseSection(inside, d2, d3, h, nu = 0.3) {
  const mesh = pointsOf(inside, d2, d3, h);
  const integral = (value) => h * h * mesh.points.reduce((sum, point) => sum + value(point), 0);
  const column = mesh.band - 1;
  const warping = solve(
    mesh,
    (p, a) => p.y * p.dx[a] - p.x * p.dy[a],
    (node) => node < column || node % column === 0,
  );
  const shear = (p) => Math.hypot(warping(p, p.dx) - p.y, warping(p, p.dy) + p.x);
  const flexure = solve(
    mesh,
    ({ x, y, N, dx, dy }, a) =>
      -((nu * x * x + (2 - nu) * y * y) / 2) * dx[a] - (2 + nu) * x * y * dy[a] - 2 * (1 + nu) * x * N[a],
    (node) => node < column,
  );
  const [area, I3, I2] = [integral(() => 1), integral(({ x }) => x * x), integral(({ y }) => y * y)];
  const work = integral((p) => p.x * (flexure(p, p.N) + p.x * p.y * p.y));
  const J = integral((p) => shear(p) ** 2);
  const outline = mesh.points.filter(({ x, y }) => x > d2 / 2 - h || y > d3 / 2 - h);
  return {
    area,
    I2,
    I3,
    J,
    fourth2: integral(({ y }) => y ** 4) / I2,
    fourth3: integral(({ x }) => x ** 4) / I3,
    shearFactor: (2 * (1 + nu) * I3) / ((nu / 2) * (I2 - I3) - (area / I3) * work),
    /** On the outer faces, per unit torque. */
    largestShear: Math.max(...outline.map(shear)) / J,
  };
}
