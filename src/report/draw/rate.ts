/** `reference()` is good to about 1e-9, so smaller errors than this are not the element's. */
const FLOOR = 1e-8;
const FINEST = 3;

/** The order of convergence: minus the slope of log error on log count, fitted to the finest meshes. */
export function fittedRate(points: readonly { readonly x: number; readonly y: number }[]): number | undefined {
  const usable = points
    .filter(({ x, y }) => x > 0 && y > FLOOR)
    .sort((a, b) => a.x - b.x)
    .slice(-FINEST)
    .map(({ x, y }) => [Math.log(x), Math.log(y)]);
  const [meanX, meanY] = [0, 1].map((k) => usable.reduce((sum, point) => sum + point[k], 0) / usable.length);
  const covariance = usable.reduce((sum, [x, y]) => sum + (x - meanX) * (y - meanY), 0);
  const variance = usable.reduce((sum, [x]) => sum + (x - meanX) ** 2, 0);
  return variance > 0 ? -covariance / variance : undefined;
}
