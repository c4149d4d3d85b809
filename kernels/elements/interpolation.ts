// Lagrange polynomials on [−1, 1].
import { type Real, range } from '../language/real.ts';
import { polynomial } from '../language/trigonometry.ts';
import { minus, plus, times } from '../language/vector.ts';
import type { RodPoint } from './energy.ts';

export const evenlySpaced = (count: number): number[] => range(count).map((i) => (2 * i) / (count - 1) - 1);

/** The coefficients, lowest power first, of the polynomial that is 1 at each of `places` and 0 at the others. */
export function lagrangePolynomials(places: readonly number[]): number[][] {
  return places.map((own) =>
    places
      .filter((other) => other !== own)
      .reduce((p, other) => p.concat(0).map((c, k) => ((p[k - 1] ?? 0) - other * c) / (own - other)), [1]),
  );
}

/** Interpolates vectors given at evenly spaced nodes. `xiSlope` is dξ/ds. */
export function interpolators(nodes: number, ξ: Real, xiSlope: Real): Pick<RodPoint, 'value' | 'slope'> {
  const polynomials = lagrangePolynomials(evenlySpaced(nodes));
  const derivative = (p: readonly number[]): number[] => p.slice(1).map((c, k) => c * (k + 1));
  const shapes = polynomials.map((p) => polynomial(ξ, p));
  const slopes = polynomials.map((p) => polynomial(ξ, derivative(p)).mul(xiSlope));
  return {
    value: (nodal) => plus(...shapes.map((shape, i) => times(nodal[i], shape))),
    // Differences keep the digits that a short element far from its start would lose.
    slope: (nodal) => plus(...slopes.map((slope, i) => times(minus(nodal[i], nodal[0]), slope))),
  };
}
