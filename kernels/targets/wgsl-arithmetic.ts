// Double-single arithmetic in WGSL, after Dekker (1971). A pair is a `vec2f`, the larger part first.

/** How a product's rounding error is found. The standard lets a driver round twice in `fma`, so each way is tried first. */
export type Pairing = 'fused' | 'split';

const PRODUCT_ERROR: Readonly<Record<Pairing, string>> = {
  fused: 'return fma(a, b, -product);',
  split: `let ah = upper(a); let al = keep(a - ah);
  let bh = upper(b); let bl = keep(b - bh);
  return keep(keep(keep(ah * bh - product) + ah * bl) + al * bh) + al * bl;`,
};

/**
 * `keep` hides a value from the compiler, which would otherwise cancel the error terms as zero. The shader must set `zero`
 * from its data.
 */
export const pairArithmetic = (pairing: Pairing): string => `
var<private> zero: u32;
fn keep(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ zero); }
fn upper(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) & 0xfffff000u); }
fn exactSum(a: f32, b: f32) -> vec2f {
  let sum = keep(a + b);
  let part = keep(sum - a);
  return vec2f(sum, keep(keep(a - keep(sum - part)) + keep(b - part)));
}
fn orderedSum(large: f32, small: f32) -> vec2f {
  let sum = keep(large + small);
  return vec2f(sum, keep(small - keep(sum - large)));
}
fn productError(a: f32, b: f32, product: f32) -> f32 {
  ${PRODUCT_ERROR[pairing]}
}
fn pairOf(high: f32, low: f32) -> vec2f { return vec2f(high, low); }
fn pairHigh(a: vec2f) -> f32 { return a.x; }
fn pairLow(a: vec2f) -> f32 { return a.y; }
fn pairNeg(a: vec2f) -> vec2f { return -a; }
fn pairAbs(a: vec2f) -> vec2f { return select(a, -a, a.x < 0.0); }
fn pairLess(a: vec2f, b: vec2f) -> bool { return (a.x < b.x) | ((a.x == b.x) & (a.y < b.y)); }
fn pairMax(a: vec2f, b: vec2f) -> vec2f { return select(a, b, pairLess(a, b)); }
fn pairAdd(a: vec2f, b: vec2f) -> vec2f {
  let high = exactSum(a.x, b.x);
  return orderedSum(high.x, keep(high.y + (a.y + b.y)));
}
fn pairSub(a: vec2f, b: vec2f) -> vec2f { return pairAdd(a, -b); }
fn pairMul(a: vec2f, b: vec2f) -> vec2f {
  let product = keep(a.x * b.x);
  return orderedSum(product, keep(keep(productError(a.x, b.x, product)) + (a.x * b.y + a.y * b.x)));
}
fn pairDiv(a: vec2f, b: vec2f) -> vec2f {
  let guess = keep(a.x / b.x);
  return orderedSum(guess, keep(pairSub(a, pairMul(b, vec2f(guess, 0.0))).x / b.x));
}
fn pairSqrt(a: vec2f) -> vec2f {
  let guess = vec2f(keep(sqrt(a.x)), 0.0);
  let root = orderedSum(guess.x, keep(pairSub(a, pairMul(guess, guess)).x / (2.0 * guess.x)));
  return select(root, a, a.x == 0.0);
}`;
