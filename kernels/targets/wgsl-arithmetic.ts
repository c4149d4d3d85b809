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
 * A coarse copy of a case shows what rounding does to its results. Its pairs lack their last `bits`. Its sums err by a share of their
 * terms' low halves too, since what a cancellation leaves of dropped bits is often zero in every copy. And where a GPU may flush to
 * zero what is under 1e-38, the copy errs by 2^bits times that. Whole numbers and products with zero stay exact. A `sense` of 0 ends it.
 */
const COARSE = `
var<private> keptBits = 0xffffffffu;
var<private> leastError = 0.0;
var<private> slip = 0.0;
fn coarsen(sense: f32, bits: u32) {
  keptBits = 0xffffffffu << (bits * u32(abs(sense)));
  slip = sense * f32(1u << bits) * ${2 ** -25};
  leastError = abs(sense) * f32(1u << bits) * ${2 ** -126};
}
fn cut(low: f32) -> f32 { return bitcast<f32>(bitcast<u32>(low) & keptBits); }
fn flushed(low: f32, operand: f32) -> f32 { return low + min(operand, leastError); }
fn slipped(low: f32, a: f32, b: f32) -> f32 { return keep(low) + slip * (a - 0.6 * b); }`;

const ALONE = `
fn cut(low: f32) -> f32 { return keep(low); }
fn flushed(low: f32, operand: f32) -> f32 { return low; }
fn slipped(low: f32, a: f32, b: f32) -> f32 { return low; }`;

/**
 * `keep` hides a value from the compiler, which would otherwise cancel the error terms as zero. The shader must set `zero`
 * from its data.
 */
export const pairArithmetic = (pairing: Pairing, { coarse = false } = {}): string => `${coarse ? COARSE : ALONE}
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
  return vec2f(sum, cut(small - keep(sum - large)));
}
fn productError(a: f32, b: f32, product: f32) -> f32 {
  ${PRODUCT_ERROR[pairing]}
}
fn pairOf(high: f32, low: f32) -> vec2f { return vec2f(high, ${coarse ? 'cut(flushed(low, abs(high)))' : 'low'}); }
fn pairHigh(a: vec2f) -> f32 { return a.x; }
fn pairLow(a: vec2f) -> f32 { return a.y; }
fn pairNeg(a: vec2f) -> vec2f { return -a; }
fn pairAbs(a: vec2f) -> vec2f { return select(a, -a, a.x < 0.0); }
fn pairLess(a: vec2f, b: vec2f) -> bool { return (a.x < b.x) | ((a.x == b.x) & (a.y < b.y)); }
fn pairMax(a: vec2f, b: vec2f) -> vec2f { return select(a, b, pairLess(a, b)); }
fn pairAdd(a: vec2f, b: vec2f) -> vec2f {
  let high = exactSum(a.x, b.x);
  return orderedSum(high.x, keep(slipped(high.y + (a.y + b.y), a.y, b.y)));
}
fn pairSub(a: vec2f, b: vec2f) -> vec2f { return pairAdd(a, -b); }
fn pairMul(a: vec2f, b: vec2f) -> vec2f {
  let product = keep(a.x * b.x);
  let rest = keep(productError(a.x, b.x, product)) + (a.x * b.y + a.y * b.x);
  return orderedSum(product, keep(flushed(rest, min(abs(a.x), abs(b.x)))));
}
fn leftAfter(a: vec2f, b: vec2f, times: f32) -> f32 {
  let product = keep(b.x * times);
  return keep(keep(a.x - product) - keep(productError(b.x, times, product))) + (a.y - b.y * times);
}
fn pairDiv(a: vec2f, b: vec2f) -> vec2f {
  let guess = keep(a.x / b.x);
  return orderedSum(guess, keep(flushed(leftAfter(a, b, guess) / b.x, abs(a.x))));
}
fn pairSqrt(a: vec2f) -> vec2f {
  let guess = vec2f(keep(sqrt(a.x)), 0.0);
  let root = orderedSum(guess.x, keep(leftAfter(a, guess, guess.x) / (2.0 * guess.x)));
  return select(root, a, a.x == 0.0);
}`;
