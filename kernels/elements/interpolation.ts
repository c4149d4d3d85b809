// Lagrange polynomials on [−1, 1].
import { type Real, range } from '../language/real.ts';
import { polynomial } from '../language/trigonometry.ts';

export const evenlySpaced = (count: number): number[] => range(count).map((i) => (2 * i) / (count - 1) - 1);

/** The coefficients, lowest power first, of the polynomial that is 1 at each of `places` and 0 at the others. */
export function lagrangePolynomials(places: readonly number[]): number[][] {
  return places.map((own) =>
    places
      .filter((other) => other !== own)
      .reduce((p, other) => p.concat(0).map((c, k) => ((p[k - 1] ?? 0) - other * c) / (own - other)), [1]),
  );
}

/** The shape functions of evenly spaced nodes, and their derivatives by ξ. */
export function shapeFunctions(nodes: number, ξ: Real): { shapes: Real[]; rates: Real[] } {
  const polynomials = lagrangePolynomials(evenlySpaced(nodes));
  return {
    shapes: polynomials.map((p) => polynomial(ξ, p)),
    rates: polynomials.map((p) =>
      polynomial(
        ξ,
        p.slice(1).map((c, k) => c * (k + 1)),
      ),
    ),
  };
}
