// Writes the bytes of `String(value)` several times as fast as that does: printing doubles is most of the cost of CSV.
// The value is scaled to 17 digits in double-double arithmetic, and the shortest decimal within half a unit in its last
// place is taken. Whatever is too close to call is left to `String`.

/** Such as -0.0000012345678901234567. */
export const LONGEST_DECIMAL = 25;

const [ZERO, POINT, MINUS, PLUS, E] = [48, 46, 45, 43, 101];
const LARGEST_EXPONENT = 120;
/** In units of the 17th digit, far above the error of the scaling. */
const TOO_CLOSE = 1e-5;
const SPLITTER = 2 ** 27 + 1;

const double = new Float64Array(1);
const words = new Uint32Array(double.buffer);
const digits = new Uint8Array(17);
/** For each decimal exponent e that has been met, 10^(16 - e) and what that double misses. */
const scales = new Float64Array(2 * (2 * LARGEST_EXPONENT + 1));

/** Gives the end of what it wrote. `value` is finite. */
export function writeDecimal(out: Uint8Array, start: number, value: number): number {
  let at = start;
  if (value < 0) out[at++] = MINUS;
  const size = Math.abs(value);
  if (size < 2 ** 31 && size === (size | 0)) return writeInteger(out, at, size | 0);
  const exponent = size > 1e-100 && size < 1e100 ? findDigits(size) : UNDECIDED;
  if (exponent === UNDECIDED) {
    const text = String(size);
    for (let i = 0; i < text.length; i++) out[at++] = text.charCodeAt(i);
    return at;
  }

  let count = digits.length;
  while (digits[count - 1] === ZERO) count--;
  const isPlain = exponent > -7 && exponent < 21;
  if (isPlain && exponent < 0) {
    out[at++] = ZERO;
    out[at++] = POINT;
    for (let i = -1; i > exponent; i--) out[at++] = ZERO;
  }
  const beforePoint = isPlain ? exponent + 1 : 1;
  let i = 0;
  for (; i < beforePoint; i++) out[at++] = i < count ? digits[i] : ZERO;
  if (i > 0 && i < count) out[at++] = POINT;
  for (; i < count; i++) out[at++] = digits[i];
  if (isPlain) return at;
  out[at++] = E;
  out[at++] = exponent < 0 ? MINUS : PLUS;
  return writeInteger(out, at, Math.abs(exponent));
}

function writeInteger(out: Uint8Array, at: number, value: number): number {
  let length = 1;
  for (let limit = 10; limit <= value; limit *= 10) length++;
  writeDigits(out, at, at + length, value);
  return at + length;
}

function writeDigits(out: Uint8Array, from: number, to: number, value: number): void {
  for (let at = to - 1, rest = value; at >= from; at--) {
    const tens = (rest / 10) | 0;
    out[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
}

const UNDECIDED = 1000;

/** Fills `digits`, with zeros after the last one that is needed, and gives the decimal exponent of the first. */
function findDigits(size: number): number {
  double[0] = size;
  const binaryExponent = (words[1] >>> 20) - 1023;
  words[0] = 0;
  words[1] &= 0x7ff00000;
  const powerOfTwo = double[0];
  // Below a power of two, doubles lie twice as close.
  if (size === powerOfTwo) return UNDECIDED;
  let exponent = Math.floor(binaryExponent * Math.LOG10E * Math.LN2) | 0;
  if (size * scales[scaleOf(exponent)] >= 1e17) exponent++;

  const slot = scaleOf(exponent);
  const scale = scales[slot];
  const scaled = size * scale;
  const sizeHigh = SPLITTER * size - (SPLITTER * size - size);
  const scaleHigh = SPLITTER * scale - (SPLITTER * scale - scale);
  const sizeLow = size - sizeHigh;
  const scaleLow = scale - scaleHigh;
  const missed = sizeHigh * scaleHigh - scaled + sizeHigh * scaleLow + sizeLow * scaleHigh + sizeLow * scaleLow;
  // Nine digits, and then eight with a fraction. The product with 1e8 = 2^8 × 390625 is exact.
  let head = Math.floor(scaled * 1e-8);
  const tail = scaled - head * 1e8 + (missed + size * scales[slot + 1]);
  const halfUnit = powerOfTwo * scale * 2 ** -53;

  // Half a unit is between 0.55 and 11.2, so it holds one multiple of 100 at most, and always a whole number.
  let rounded = 0;
  for (let step = 100; ; step /= 10) {
    rounded = Math.floor(tail / step + 0.5) * step;
    const distance = Math.abs(rounded - tail);
    if (Math.abs(distance - halfUnit) < TOO_CLOSE) return UNDECIDED;
    if (distance > halfUnit) continue;
    if (step / 2 - distance < TOO_CLOSE) return UNDECIDED;
    break;
  }
  const carry = rounded < 0 ? -1 : rounded >= 1e8 ? 1 : 0;
  head += carry;
  if (head < 1e8 || head >= 1e9) return UNDECIDED;
  writeDigits(digits, 0, 9, head | 0);
  writeDigits(digits, 9, 17, (rounded - carry * 1e8) | 0);
  return exponent;
}

function scaleOf(exponent: number): number {
  const slot = 2 * (exponent + LARGEST_EXPONENT);
  if (scales[slot] === 0) scales.set(powerOfTen(16 - exponent), slot);
  return slot;
}

function powerOfTen(power: number): [number, number] {
  const BITS = 500;
  const ten = 10n ** BigInt(Math.abs(power));
  const fixed = power >= 0 ? ten << BigInt(BITS) : (1n << BigInt(BITS)) / ten;
  const high = Number(fixed);
  const unit = Number(1n << BigInt(BITS));
  return [high / unit, Number(fixed - BigInt(high)) / unit];
}
