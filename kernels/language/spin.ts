// How a rotation changes with its rotation vector.
import { ofOne } from './differentiate.ts';
import { dot, type Real } from './real.ts';
import { polynomial } from './trigonometry.ts';
import { cross, plus, times, type Vec } from './vector.ts';

/** What is left of the sine or cosine of θ from its term θⁿ on, over θⁿ. `squared` is θ², and θ is at most 2π. */
export function remainder(squared: Real, n: number): Real {
  let factorial = 1;
  for (let k = 2; k <= n; k++) factorial *= k;
  const coefficients = [1 / factorial];
  for (let k = n + 2; k <= 38; k += 2) coefficients.push(-coefficients[coefficients.length - 1] / (k * (k - 1)));
  return ofOne(squared, (x) => polynomial(x, coefficients));
}

/** The spin of exp(ψ) as ψ changes at `rate`, in the axes that the rotation carries along. */
export function materialSpin(ψ: Vec, rate: Vec): Vec {
  const [squared, across] = [dot(ψ, ψ), cross(ψ, rate)];
  return plus(rate, times(across, remainder(squared, 2).neg()), times(cross(ψ, across), remainder(squared, 3)));
}
