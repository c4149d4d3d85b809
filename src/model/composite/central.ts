// Giavotto's central solutions: the states of a long prismatic beam away from its ends, one for each resultant. Under
// N, T, M2 and M3 the section's warping is the same all along; under a shear force it grows with the moment.
import { type Place, StudyError } from '../../study/fault.ts';
import { type Body, type Field, M2, M3, N, State, T, V2, V3 } from './body.ts';
import type { Site } from './cells.ts';
import { addInner, inverseOf, product } from './dense.ts';
import { Factorization } from './dissection.ts';
import type { Cell } from './mesh.ts';

const UNIFORM = [N, T, M2, M3];
/** The strains that a displacement along each axis makes by its slopes along axes 2 and 3. */
const BY_2 = [1, 3, 4];
const BY_3 = [2, 4, 5];

const identity = (): Float64Array => Float64Array.from({ length: 36 }, (_, k) => +(k % 7 === 0));

/** Whether each displacement of each node is held: four to stop the rigid motions, or all that the theory leaves out. */
function heldOf({ mesh: { coordinates }, warping }: Body): Uint8Array {
  const nodes = coordinates.length / 2;
  const held = Uint8Array.from({ length: 3 * nodes }, (_, i) => +(i < 3 || (warping !== 'full' && i % 3 > 0)));
  const offsets = coordinates.map((x, i) => Math.abs(x - coordinates[i % 2]));
  const farthest = offsets.reduce((best, offset, i) => (offset > offsets[best] ? i : best), 0);
  held[3 * (farthest >> 1) + 2 - (farthest % 2)] = 1;
  return held;
}

function cellStiffness(body: Body, cell: Cell): Float64Array {
  const size = 3 * cell.nodes.length;
  const matrix = new Float64Array(size * size);
  const stress = new Float64Array(6);
  body.each(
    ({ by2, by3, area }, ply) => {
      const stiffness = body.stiffnessOf(ply);
      for (let a = 0, row = 0; a < cell.nodes.length; a++) {
        for (let axis = 0; axis < 3; axis++, row += size) {
          for (let k = 0; k < 6; k++) {
            stress[k] = area * (stiffness[k * 6 + BY_2[axis]] * by2[a] + stiffness[k * 6 + BY_3[axis]] * by3[a]);
          }
          for (let b = 0; b <= a; b++) {
            matrix[row + 3 * b] += stress[1] * by2[b] + stress[2] * by3[b];
            matrix[row + 3 * b + 1] += stress[3] * by2[b] + stress[4] * by3[b];
            matrix[row + 3 * b + 2] += stress[4] * by2[b] + stress[5] * by3[b];
          }
        }
      }
    },
    [cell],
  );
  return matrix;
}

class CentralSolver implements Field {
  strains = identity();
  readonly warping: Float64Array;
  readonly #body: Body;
  readonly #place: Place;

  constructor(body: Body, place: Place) {
    this.warping = new Float64Array(9 * body.mesh.coordinates.length);
    this.#body = body;
    this.#place = place;
  }

  #each(visit: (state: State, site: Site) => void): void {
    const state = new State();
    this.#body.each((site, ply) => visit(state.read(this, site, this.#body.stiffnessOf(ply)), site));
  }

  fault(): StudyError {
    const cause = 'the section cannot be solved, as its walls are too thin or its materials too unlike';
    return new StudyError(
      this.#place,
      cause,
      'Keep walls above about 1e-4 of its size, and moduli within 1e8 of each other',
    );
  }

  resultants(): Float64Array {
    const total = new Float64Array(36);
    this.#each(({ stress }, { x2, x3, area }) => {
      for (let j = 0; j < 6; j++) {
        for (let k = j; k < 18; k += 6) total[k] += area * stress[k];
        total[6 * T + j] += area * (x2 * stress[12 + j] - x3 * stress[6 + j]);
        total[6 * M2 + j] += area * x3 * stress[j];
        total[6 * M3 + j] -= area * x2 * stress[j];
      }
    });
    return total;
  }

  /** Replaces the columns by the given combinations of them. */
  mix(mixture: Float64Array): void {
    const { warping } = this;
    const row = new Float64Array(6);
    this.strains = product(this.strains, mixture);
    for (let start = 0; start < warping.length; start += 6) {
      row.fill(0);
      for (let k = 0; k < 6; k++) for (let j = 0; j < 6; j++) row[j] += warping[start + k] * mixture[k * 6 + j];
      warping.set(row, start);
    }
  }

  /** Adds to the columns the warping that brings the section's nodes into equilibrium. */
  relax(columns: readonly number[], factorization: Factorization, held: Uint8Array): void {
    const loads = columns.map(() => new Float64Array(held.length));
    this.#each(({ stress }, { nodes, values, by2, by3, area }) => {
      for (let c = 0; c < columns.length; c++) {
        const j = columns[c];
        for (let axis = 0; axis < 3; axis++) {
          const growth = j === V2 ? -stress[6 * axis + M3] : j === V3 ? stress[6 * axis + M2] : 0;
          const along2 = stress[6 * BY_2[axis] + j];
          const along3 = stress[6 * BY_3[axis] + j];
          for (let a = 0; a < nodes.length; a++) {
            loads[c][3 * nodes[a] + axis] += area * (values[a] * growth - by2[a] * along2 - by3[a] * along3);
          }
        }
      }
    });
    for (const [c, load] of loads.entries()) {
      factorization.solve(load);
      for (let i = 0; i < load.length; i++) if (!held[i]) this.warping[6 * i + columns[c]] += load[i];
    }
  }

  /** Scales the columns of the given strains so that each carries a unit of its resultant and none of the others. */
  toUnitResultants(columns: readonly number[]): void {
    const mixture = inverseOf(this.resultants(), columns);
    if (!mixture) throw this.fault();
    this.mix(mixture);
  }

  /**
   * Moves into the section's rigid motion the part of the warping on which the tractions work, after Borri and Merlini.
   * No strain changes, and the rod's strains become those that the energy defines. Returns that compliance.
   */
  separateRigidMotion(): Float64Array {
    const [work, energy] = [new Float64Array(36), new Float64Array(36)];
    this.#each(({ stress, strain, warping }, { area }) => {
      addInner(work, area, stress, warping, 3);
      addInner(energy, area, stress, strain);
    });
    const { strains, warping } = this;
    const { coordinates } = this.#body.mesh;
    for (let j = 0; j < 6; j++) {
      const [u1, u2, u3, r1, r2, r3] = [0, 1, 2, 3, 4, 5].map((i) => work[6 * i + j]);
      for (let node = 0; 2 * node < coordinates.length; node++) {
        const x2 = coordinates[2 * node];
        const x3 = coordinates[2 * node + 1];
        warping[18 * node + j] -= u1 + x3 * r2 - x2 * r3;
        warping[18 * node + 6 + j] -= u2 - x3 * r1;
        warping[18 * node + 12 + j] -= u3 + x2 * r1;
      }
      strains[6 * V2 + j] -= r3;
      strains[6 * V3 + j] += r2;
      strains[6 * j + V2] -= work[6 * j + M3];
      strains[6 * j + V3] += work[6 * j + M2];
    }
    return energy;
  }
}

export interface CentralSolutions extends Field {
  readonly compliance: Float64Array;
}

/** The share by which the compliance may differ between its two derivations, from energy and from displacements. */
const TRUSTED = 1e-4;

export function centralSolutions(body: Body, place: Place): CentralSolutions {
  const solver = new CentralSolver(body, place);
  if (body.warping === 'none') {
    solver.toUnitResultants([N, V2, V3, T, M2, M3]);
    return { strains: solver.strains, warping: solver.warping, compliance: solver.strains };
  }
  const { cells } = body.mesh;
  const held = heldOf(body);
  const factorization = new Factorization(body.mesh, {
    size: held.length,
    equations: cells.map(({ nodes }) =>
      nodes.flatMap((node) => [0, 1, 2].map((axis) => (held[3 * node + axis] ? -1 : 3 * node + axis))),
    ),
    matrixOf: (cell) => cellStiffness(body, cells[cell]),
  });
  if (!factorization.definite) throw solver.fault();

  // The shear strains need no unknowns of their own: warping that is linear over the section stands for them.
  solver.relax(UNIFORM, factorization, held);
  solver.toUnitResultants(UNIFORM);
  solver.relax([V2, V3], factorization, held);
  const strays = solver.resultants();
  const mixture = identity();
  for (const i of UNIFORM) for (const j of [V2, V3]) mixture[6 * i + j] = -strays[6 * i + j];
  solver.mix(mixture);

  const compliance = solver.separateRigidMotion();
  const { strains, warping } = solver;
  const scale = (k: number): number => Math.sqrt(compliance[7 * Math.floor(k / 6)] * compliance[7 * (k % 6)]);
  if (!compliance.every((entry, k) => Math.abs(entry - strains[k]) <= TRUSTED * scale(k))) throw solver.fault();
  return { strains, warping, compliance };
}
