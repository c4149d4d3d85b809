// An energy element's share of the mixed equations.
import type { EnergyFormulation } from '../elements/energy.ts';
import { ratesAlong } from '../language/differentiate.ts';
import { index, loop, type Position } from '../language/kernel.ts';
import { dot, held, type Real, range, real, rough } from '../language/real.ts';
import { SLOTS } from '../math/space.ts';
import { type Deformed, ElementPart, type EnergySetup, mixedStrains } from './energy-element.ts';
import { evaluationKernel, type PartEquations, type PartKind } from './parts.ts';

export type Equations = Pick<PartEquations, 'residual' | 'tangent'>;

/** Sets the weight W of a force's gap. No round number, so that no round load cancels it in a pivot. */
const SOFTNESS = 0.0731;
/** Flat elements with at most this many nodes times points are traced whole. */
const UNROLLED = 16;

/** The strains whose stresses are unknowns, with their compliance; then any other, with its rigidity. */
export function lawAt(formulation: EnergyFormulation, { strains, station: { compliance: C } }: Deformed) {
  const mixed = mixedStrains(formulation);
  if (mixed.length === SLOTS[formulation.theory.action].length)
    return { strains: mixed.map((i) => strains[i]), C: mixed.map((i) => mixed.map((j) => C[i][j])), rigidities: [] };
  const rigidity = C[5][5].reciprocal();
  const coupling = mixed.map((i) => C[i][5].mul(rigidity));
  return {
    strains: [...mixed.map((i) => strains[i].sub(coupling[i].mul(strains[5]))), strains[5]],
    C: mixed.map((i) => mixed.map((j) => C[i][j].sub(coupling[i].mul(C[5][j])))),
    rigidities: [rigidity],
  };
}

/**
 * With the gap g = ε − C τ, the equations are those of τ·ε − ½ τ C τ + ½ g W g, where the combinations that W makes count
 * as constants. They are numbered by the nodes' freedoms, then the point's own stresses. On a member that warps,
 * the gap is also less the strains of the point's twist unknown, which is numbered last.
 */
function addGaussPoint(element: ElementPart, g: Position, equations: Equations): void {
  const { part, setup } = element;
  const section = element.gaussPoint(g);
  const { length, compliance, perTwist } = section.station;
  const { strains, C, rigidities } = lawAt(setup.formulation, section);
  const τ = element.stresses(g);
  const mixed = mixedStrains(setup.formulation);
  const first = setup.shape.nodes * setup.shape.space.freedoms;

  // A rigid link has no compliance, and is lent one for its weights.
  const bending = compliance[3][3].add(compliance[4][4]).add(compliance[5][5]).add(part.field('part', 'lent'));
  const reach = part.field('part', 'length').mul(bending);
  // W C must stay below 1, whatever the coupling.
  const W = mixed.map((k, i) =>
    C[i][i]
      .mul(mixed.length + 1)
      .add(k < 3 ? reach.mul(SOFTNESS) : bending)
      .add(part.field('part', 'gapCompliance'))
      .reciprocal(),
  );
  const weights = [...W, ...rigidities].map((weight) => weight.mul(length));
  const weighted = (gaps: readonly Real[]): Real[] => gaps.map((gap, i) => gap.mul(weights[i]));
  const ownRows = (gaps: readonly Real[]): Real[] =>
    C.map((row, i) => gaps[i].mul(length).sub(dot(row, weighted(gaps))));

  const [twist = real(0)] = setup.shape.extras > 0 ? part.extras(g, 1) : [];
  const byTwist = mixed.map((i) => perTwist[i].div(length).neg());
  const twistRows = (forces: readonly Real[]): Real[] => (setup.shape.extras > 0 ? [dot(byTwist, forces)] : []);
  const gaps = strains.map((strain, i) =>
    i < τ.length ? strain.sub(dot(C[i], τ)).add(byTwist[i].mul(twist)) : strain,
  );
  const carried = strains.map((_, i) => length.mul(τ[i] ?? 0));
  const gapRates = ratesAlong(gaps, part.path);
  const forces = weighted(gaps).map((gap, i) => gap.add(carried[i]));
  const residuals = [...element.nodalForces(strains, forces), ...ownRows(gaps), ...twistRows(forces)];
  const byGaps = (changes: readonly Real[]): Real[] => [...ownRows(changes), ...twistRows(weighted(changes))];
  const rates = [...element.nodalForces(strains, weighted(gapRates)), ...byGaps(gapRates)];
  for (const [i, residual] of residuals.entries()) equations.residual(i, residual, rates[i]);

  const stresses = carried.map(held);
  const balance = element.nodalForces(strains, stresses);
  element.prepare(balance);
  element.eachVariation((j, direction, spins) => {
    const changes = ratesAlong(strains, direction);
    const stiffening = weighted(changes).map((change, i) => [stresses[i], change] as const);
    for (const [i, entry] of ratesAlong(balance, [...direction, ...stiffening]).entries()) {
      // The matrix is symmetric but between two spins, so one side of it is mirrored and the other is never worked out.
      const side = typeof j === 'number' ? i - j : Number(spins) - Number(i % 6 >= 3);
      if (side >= 0) equations.tangent(i, j, entry);
      if (side > 0) equations.tangent(j, i, entry);
    }
    for (const [i, entry] of byGaps(changes).entries()) {
      equations.tangent(first + i, j, entry);
      equations.tangent(j, first + i, entry);
    }
  });
  for (const [j, column] of C.entries()) {
    const standIn = part.field('part', `standIn${mixed[j]}`).mul(bending).mul(length);
    for (const [i, entry] of ownRows(column).entries())
      equations.tangent(first + i, first + j, entry.add(i === j ? standIn : 0).neg());
  }
  const last = first + τ.length;
  for (const [i, entry] of setup.shape.extras > 0 ? byGaps(byTwist).entries() : []) {
    equations.tangent(first + i, last, entry);
    if (first + i < last) equations.tangent(last, first + i, entry);
  }
}

function addLoads(element: ElementPart, q: Position, equations: Equations): void {
  const section = element.sample(q);
  const { force, torque } = element.loadsAt(section);
  const residuals = element.nodalLoads(section, force, torque).map((load) => load.neg());
  const rates = ratesAlong(residuals, element.part.path);
  for (const [i, residual] of residuals.entries()) equations.residual(i, residual, rates[i]);
  element.prepare(residuals);
  element.eachVariation((j, direction) => {
    for (const [i, entry] of ratesAlong(residuals, direction).entries()) equations.tangent(i, j, entry);
  });
}

/** Runs over an element's points. A small flat element adds them up first, which saves most of the trips to the matrix. */
export function eachPoint(
  { shape }: EnergySetup,
  count: number,
  equations: Equations,
  body: (point: Position, equations: Equations) => void,
): void {
  if (shape.space.action === 'space' || shape.nodes * count > UNROLLED) {
    loop(count, (point) => body(point, equations));
    return;
  }
  const residuals: [value: Real, rate: Real][] = [];
  const tangent: Real[][] = [];
  for (const point of range(count)) {
    body(point, {
      residual(i, value, rate = real(0)) {
        const [total, totalRate] = residuals[i as number] ?? [0, 0];
        residuals[i as number] = [value.add(total), rate.add(totalRate)];
      },
      tangent(i, j, value) {
        tangent[i as number] ??= [];
        tangent[i as number][j as number] = value.add(tangent[i as number][j as number] ?? 0);
      },
    });
  }
  residuals.forEach(([value, rate], i) => void equations.residual(i, value, rate));
  tangent.forEach((row, i) => void row.forEach((value, j) => void equations.tangent(i, j, value)));
}

/** From a Gauss point's own numbering to the element's. */
function atPoint({ formulation, shape }: EnergySetup, g: Position, equations: Equations): Equations {
  const [freedoms, stresses] = [shape.nodes * shape.space.freedoms, mixedStrains(formulation).length];
  const place = (i: Position): Position => {
    if (typeof i !== 'number' || i < freedoms) return i;
    const [first, step] = i < freedoms + stresses ? [i, stresses] : [freedoms + shape.forces, 1];
    return typeof g === 'number' ? g * step + first : g.mul(step).add(first);
  };
  return {
    residual: (i, value, rate) => equations.residual(place(i), value, rate),
    tangent: (i, j, value) => equations.tangent(place(i), place(j), value),
  };
}

function addLoadsAndMemory(element: ElementPart, equations: PartEquations): void {
  const { setup } = element;
  const { gauss, samples, memory = 0 } = setup.formulation;
  if (setup.shape.layout.loads.length > 0) eachPoint(setup, samples, equations, (q, own) => addLoads(element, q, own));
  if (memory === 0) return;
  loop(gauss, (g) => {
    for (const [i, value] of element.gaussPoint(g).kept.entries()) equations.remember(g.mul(memory).add(i), value);
  });
}

/** The stresses at the Gauss points. */
function thrustsAtPoints({ formulation, shape }: EnergySetup): PartKind['thrustsOf'] {
  const { length } = mixedStrains(formulation);
  return (_, [, , stresses]) =>
    range(formulation.gauss).map((g) => {
      const [[normalForce], moment] = shape.space.vectors(stresses.slice(g * length, (g + 1) * length));
      return [normalForce, moment];
    });
}

/** Evaluates each element as it is assembled. */
export function energyKind(setup: EnergySetup): PartKind {
  const { formulation, shape } = setup;
  return {
    shape,
    thrustsOf: thrustsAtPoints(setup),
    add(part, equations) {
      const element = new ElementPart(formulation, part);
      eachPoint(setup, formulation.gauss, equations, (g, own) => addGaussPoint(element, g, atPoint(setup, g, own)));
      addLoadsAndMemory(element, equations);
    },
  };
}

/** Evaluates the Gauss points in a kernel of their own, which a GPU can run. Each row ends with its residual and rate. */
export function stagedEnergyKind(setup: EnergySetup): PartKind {
  const { formulation, shape } = setup;
  const freedoms = shape.nodes * shape.space.freedoms;
  const rows = freedoms + mixedStrains(formulation).length + Math.sign(shape.extras);
  const perPoint = rows * (rows + 2);
  const size = formulation.gauss * perPoint;
  const rowAt = (element: Position, g: Position, i: Position) =>
    index(element)
      .mul(size)
      .add(index(g).mul(perPoint))
      .add(index(i).mul(rows + 2));
  const kernel = evaluationKernel('gauss points', shape, (part) => {
    const [element, results] = [new ElementPart(formulation, part), part.output('results')];
    loop(formulation.gauss, (g) =>
      addGaussPoint(element, g, {
        residual: (i, value, rate) => results.write(rowAt(part.at, g, i).add(rows), [value, rough(rate ?? real(0))]),
        tangent: (i, j, value) => results.set(rowAt(part.at, g, i).add(j), rough(value)),
      }),
    );
  });
  return {
    shape,
    evaluation: { kernel, size },
    thrustsOf: thrustsAtPoints(setup),
    add(part, equations) {
      loop(formulation.gauss, (g) => {
        const own = atPoint(setup, g, equations);
        const addRow = (i: Position): void => {
          const row = part.input('results').read(rowAt(part.at, g, i), rows + 2);
          for (const j of range(rows)) own.tangent(i, j, row[j]);
          own.residual(i, row[rows], row[rows + 1]);
        };
        loop(freedoms, addRow);
        for (let i = freedoms; i < rows; i++) addRow(i);
      });
      addLoadsAndMemory(new ElementPart(formulation, part), equations);
    },
  };
}
