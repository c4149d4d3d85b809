// The fixed points on both faces of each flat wall, among which a kernel finds the largest stress. Sharp inner corners count
// with their nominal stress, since the true one depends on the fillet.
import { sizeOf } from '../../../kernels/language/record.ts';
import {
  FLATTENING,
  FLOWS,
  MODES,
  rowsOf,
  TORSION,
  WALL_HEAD,
  WARPING,
  wallStressKernel,
  X2,
  X3,
} from '../../../kernels/model/wall-stress.ts';
import { type Grid, ONE, ZERO } from '../../base/grid.ts';
import type { Gauge, Stressing } from './stress.ts';
import { Tables } from './tables.ts';
import { secondDerivative, WallFlattening } from './wall-flattening.ts';
import { BY_2, BY_3, BY_WARPING, type Layout, WallModel } from './wall-model.ts';

/** Shares of an arm's clear length. A free one also has points near its tip, where torsional shear dies away. */
const SHARES = [0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1];
/** Distances from a tip, in thicknesses. */
const NEAR_TIP = [0.2, 0.5, 1];
/** The distance from an open section's corner at which a wall has its torsional shear, in thicknesses. */
const NEAR_CORNER = 1;
/** Points of a tip's end face, from −1 to 1 across it, with their share of the wall's torsional shear. */
const ON_TIP = { faces: [-0.55, 0, 0.55], torsion: [0.5804, 0.7425, 0.5804] };
const BOTH_FACES = [1, -1];

/** The share of a long wall's torsional shear that is left at a distance from its tip, in thicknesses. */
function besideTip(distance: number): number {
  const decay = Math.exp(-Math.PI * distance);
  return 1 - decay * (0.8106 + 0.1894 * decay * decay * decay * decay);
}

/**
 * The part of a box's Iw that thin-wall theory has. The rest is the warping of its corners and through its walls. Held, that
 * stresses only a few wall thicknesses' length, so a square box keeps Bredt's stress.
 */
function cellWarping({ at2, at3, arms }: WallModel): number {
  const [a, b] = [2 * at2, -2 * at3];
  return (arms[0].thickness * (a * b * (a - b)) ** 2) / (24 * (a + b));
}

class WallPoints {
  readonly tables: Tables;
  readonly counts: Readonly<Record<'images' | 'rows' | 'gaussPoints', number>>;
  readonly #model: WallModel;
  readonly #flattening: WallFlattening;
  /** For each row: its arm, its distance along it, and its face, which is 1 to the arm's left and −1 to its right. */
  readonly #sites: number[] = [];
  readonly #rowSize: number;
  readonly #firstRow: number;
  #table: Float64Array;
  #count = 0;
  #nu = 0;

  constructor(layout: Layout, flattens: boolean) {
    ({ size: this.#rowSize, first: this.#firstRow } = rowsOf(flattens));
    this.#model = new WallModel(layout);
    this.#flattening = new WallFlattening(this.#model);
    // Any sizes give as many points.
    const most = 1 + this.#model.arms.length * (2 * (SHARES.length + NEAR_TIP.length + 1) + ON_TIP.faces.length);
    this.#table = new Float64Array(this.#row(most));
    this.#addPoints(Float64Array.of(1, 1, 0.1, 0.1, 0));
    this.counts = { images: this.#model.copies, rows: this.#count, gaussPoints: this.#model.points.length / 4 };
    const size = this.#row(this.#count) + 3 * this.counts.gaussPoints;
    this.tables = new Tables(size, (sizes, table) => this.#fill(sizes, table));
  }

  #row(point: number): number {
    return this.#firstRow + point * this.#rowSize;
  }

  /** From d2, d3, web and flange, a closed cell's mean shear per T / J, ν, and whether a curvature along 2 and along 3 flattens. */
  #fill(sizes: Float64Array, table: Float64Array): void {
    const model = this.#model;
    this.#table = table;
    this.#nu = sizes[5];
    this.#addPoints(sizes);
    for (const axis of [0, 1]) if (sizes[6 + axis]) this.#addFlattening(axis);
    const size = this.#rowSize;
    for (let column = this.#row(0), end = this.#row(this.#count); column < this.#row(1); column++) {
      let largest = 0;
      for (let i = column; i < end; i += size) if (Math.abs(table[i]) > largest) largest = Math.abs(table[i]);
      table[column - size] = largest;
    }
    const { area, center2, center3, warpingConstant, points } = model;
    // The share of the stresses of restrained warping that counts.
    const farReaching = model.layout.closed ? Math.sqrt(Math.min(1, cellWarping(model) / warpingConstant)) : 1;
    table[WALL_HEAD.nu] = this.#nu;
    table[WALL_HEAD.area] = area;
    table[WALL_HEAD.center2] = center2;
    table[WALL_HEAD.center3] = center3;
    table[WALL_HEAD.by22] = model.slope2(1, 0);
    table[WALL_HEAD.by23] = model.slope2(0, 1);
    table[WALL_HEAD.by33] = model.slope3(0, 1);
    table[WALL_HEAD.perWarping] = warpingConstant > 0 ? -farReaching / warpingConstant : 0;
    for (let i = 0, to = this.#row(this.#count); i < points.length; i++) if (i % 4 < 3) table[to++] = points[i];
  }

  /** Adds the points on some faces of one place along an arm, and gives the row of the first. */
  #addPlace(k: number, along: number, faces: readonly number[], torsion: number): number {
    const model = this.#model;
    const { along2, along3, thickness, end, free } = model.arms[k];
    const rows = this.#table;
    const first = this.#row(this.#count);
    // The warping through the thickness falls off at a tip, as at the ends of a rectangle.
    const atTip = free ? 0.27 * thickness * thickness * Math.exp((Math.PI * (along - end)) / thickness) : 0;
    const flow2 = model.flow(BY_2, k, along) / thickness;
    const flow3 = model.flow(BY_3, k, along) / thickness;
    const flowOfWarping = model.flow(BY_WARPING, k, along) / thickness;
    const poisson = (thickness * torsion * this.#nu) / (2 + 2 * this.#nu);
    const twist2 = poisson * model.poissonTwist(BY_2, k, along);
    const twist3 = poisson * model.poissonTwist(BY_3, k, along);
    for (let f = 0, i = first; f < faces.length; f++, i += this.#rowSize) {
      const face = faces[f];
      rows[i + X2] = model.at2 + along2 * along - (along3 * face * thickness) / 2;
      rows[i + X3] = model.at3 + along3 * along + (along2 * face * thickness) / 2;
      rows[i + WARPING] = model.warping(along > 0 ? k : -1, rows[i + X2], rows[i + X3]) + face * atTip;
      rows[i + TORSION] = (k === 0 ? -1 : 1) * model.circulation - face * thickness * torsion;
      // A flow that turns into the web leaves the outer face of the flange before it gets there.
      const isOuter = model.layout.tee && along3 * face === model.layout.toward;
      rows[i + FLOWS + BY_2] = flow2 * (isOuter ? 1 - Math.exp((-Math.PI * along) / thickness) : 1) - face * twist2;
      rows[i + FLOWS + BY_3] = flow3 - face * twist3;
      rows[i + FLOWS + BY_WARPING] = flowOfWarping;
      this.#sites[3 * this.#count] = k;
      this.#sites[3 * this.#count + 1] = along;
      this.#sites[3 * this.#count++ + 2] = face;
    }
    return first;
  }

  #addPoints(sizes: Float64Array): void {
    const model = this.#model.resize(sizes[0], sizes[1], sizes[2], sizes[3]);
    model.twist(sizes[4]).balance(BY_2).balance(BY_3).balance(BY_WARPING);
    const { arms, layout } = model;
    this.#count = 0;
    for (let k = 0; k < arms.length; k++) {
      const { root, end, thickness, free } = arms[k];
      const hasCorner = !layout.tee && !layout.closed;
      const addFaces = (along: number): void => {
        const fromCorner = hasCorner ? besideTip((along + root) / thickness) : 1;
        const torsion = (free ? besideTip((end - along) / thickness) : 1) * fromCorner;
        this.#addPlace(k, along, BOTH_FACES, torsion);
      };
      for (const share of SHARES) addFaces(end - (1 - share) * (end - root));
      if (free) for (const distance of NEAR_TIP) addFaces(Math.max(root, end - distance * thickness));
      if (hasCorner) addFaces(Math.min(end, root + NEAR_CORNER * thickness));
      if (!free) continue;
      const tip = this.#addPlace(k, end, ON_TIP.faces, 0);
      for (let i = 0; i < ON_TIP.faces.length; i++)
        this.#table[tip + i * this.#rowSize + TORSION] = ON_TIP.torsion[i] * thickness;
    }
    if (layout.tee) {
      // Over the web, the flange's outer face has more torsional shear; the factor is fitted to finite elements.
      const square = (arms[0].thickness / arms[1].thickness) ** 2;
      const i = this.#addPlace(1, 0, [layout.toward], 1 + (0.17 * square) / (1 + 0.02 * square));
      // A flow along the flange spreads into the web.
      for (const source of [BY_3, BY_WARPING]) this.#table[i + FLOWS + source] /= 1 + 0.14 * square;
    } else {
      // The outer corner has no shear.
      const i = this.#addPlace(1, -arms[1].root, [layout.toward], 0);
      this.#table.fill(0, i + TORSION, i + FLATTENING);
    }
  }

  #addFlattening(axis: number): void {
    const [flattening, nu] = [this.#flattening, this.#nu];
    const rows = this.#table;
    const sites = this.#sites;
    const modes = [3 * axis, 3 * axis + 1, 3 * axis + 2];
    const { planes, terms } = flattening.solve(nu, modes);
    const perLever = -1 / (2 * (1 - nu * nu));
    for (const mode of modes) {
      rows[sizeOf(WALL_HEAD) + mode] = flattening.relief[mode];
      for (let site = 0, outward = 0, bend = 0; site < 3 * this.#count; site += 3) {
        const i = this.#row(site / 3);
        const along = sites[site + 1];
        // The faces of a wall at one place follow each other, and move as one.
        if (site === 0 || along !== sites[site - 2] || sites[site] !== sites[site - 3]) {
          const k = sites[site] | 0;
          const { thickness, root } = this.#model.arms[k];
          const start = flattening.start(k);
          outward = flattening.outward(mode, k, Math.max(along, start));
          // The junction's own point is the last, and no wall bends there but a tee's flange.
          bend =
            along < 0
              ? 0
              : thickness * secondDerivative(terms, flattening.first(mode, k), Math.max(along, root) - start);
        }
        const plane = planes[3 * mode] + planes[3 * mode + 1] * rows[i + X2] + planes[3 * mode + 2] * rows[i + X3];
        rows[i + FLATTENING + mode] = outward - plane;
        rows[i + FLATTENING + MODES + mode] = perLever * sites[site + 2] * bend;
      }
    }
  }
}

/** Without flattening, and with it. */
const byLayout = [new Map<Layout, WallPoints>(), new Map<Layout, WallPoints>()];

/** `walls` are d2, d3, web and flange, then a closed cell's mean shear per T / J. */
export function wallGauge(
  layout: Layout,
  walls: readonly Grid[],
  J: Grid,
  { curving, nu, flattens }: Stressing,
): Gauge {
  const bends = curving.map((h) => (flattens && h !== ZERO ? ONE : ZERO));
  const isBent = bends.includes(ONE);
  const known = byLayout[Number(isBent)];
  const points = known.get(layout) ?? new WallPoints(layout, isBent);
  known.set(layout, points);
  const table = { tables: points.tables, sizes: [...walls, nu, ...bends] };
  return { kernel: wallStressKernel(layout.closed, isBent), records: { sizes: [J] }, table, counts: points.counts };
}
