// Writes the bytes of `String(value)` several times as fast as that does: printing doubles is most of the cost of CSV.
// The value is scaled to 17 digits in double-double arithmetic, and the shortest decimal within half a unit in its last
// place is taken. Whatever is too close to call is left to `String`.

/** What a number needs, such as -0.0000012345678901234567. Bytes after its end, up to this, may be overwritten. */
export const LONGEST_DECIMAL = 28;

const ZERO = 48;
const POINT = 46;
const MINUS = 45;
const PLUS = 43;
const E = 101;
const LARGEST_EXPONENT = 120;
/** In units of the 17th digit, far above the error of the scaling. */
const TOO_CLOSE = 1e-5;
const SPLITTER = 2 ** 27 + 1;

const bits = new DataView(new ArrayBuffer(8));
const POWERS_OF_TWO = new Float64Array(800).fill(1 / Number(1n << 400n));
for (let i = 1; i < POWERS_OF_TWO.length; i++) POWERS_OF_TWO[i] = 2 * POWERS_OF_TWO[i - 1];
/** The characters of 0000 to 9999. */
const FOURS = new Int32Array(10_000);
for (let n = 0; n < FOURS.length; n++)
  FOURS[n] = ((n < 10 ? 0x30303030 : FOURS[(n / 10) | 0]) >> 8) | ((ZERO + (n % 10)) << 24);
/** What `findDigits` found: the first nine of 17 digits, and the other eight. */
const found = new Int32Array(2);
/** For each decimal exponent e that has been met, 10^(16 - e) and what that double misses. */
const scales = new Float64Array(2 * (2 * LARGEST_EXPONENT + 1));

/** Gives the end of what it wrote. `value` is finite. */
export function writeDecimal(out: DataView, start: number, value: number): number {
  let at = start;
  if (value < 0) out.setUint8(at++, MINUS);
  const size = Math.abs(value);
  if (size < 1e8 && size === (size | 0)) return writeInteger(out, at, size | 0);
  const exponent = size > 1e-100 && size < 1e100 ? findDigits(size) : UNDECIDED;
  if (exponent === UNDECIDED || (exponent > 15 && exponent < 21)) {
    const text = String(size);
    for (let i = 0; i < text.length; i++) out.setUint8(at++, text.charCodeAt(i));
    return at;
  }
  if (exponent < 0 && exponent > -7) {
    writeEight(out, at, 0);
    out.setUint8(at + 1, POINT);
    return writeDigits(out, at + 1 - exponent);
  }

  // The digits are written one place late, and those before the point then move up to make room for it.
  const isPlain = exponent >= 0 && exponent < 21;
  const point = at + 1 + (isPlain ? exponent : 0);
  const last = writeDigits(out, at + 1);
  for (; at < point; at++) out.setUint8(at, out.getUint8(at + 1));
  out.setUint8(point, POINT);
  const end = last > point + 1 ? last : point;
  if (isPlain) return end;
  out.setUint8(end, E);
  out.setUint8(end + 1, exponent < 0 ? MINUS : PLUS);
  return writeInteger(out, end + 2, Math.abs(exponent));
}

/** Of eight digits at most. */
function writeInteger(out: DataView, at: number, value: number): number {
  const high = value < 1e4 ? value : (value / 1e4) | 0;
  const length = high < 10 ? 1 : high < 100 ? 2 : high < 1000 ? 3 : 4;
  out.setInt32(at, FOURS[high] >> (32 - 8 * length), true);
  if (value < 1e4) return at + length;
  out.setInt32(at + length, FOURS[value - 10_000 * high], true);
  return at + length + 4;
}

/** All 17, but gives the end of the last that is not zero. */
function writeDigits(out: DataView, at: number): number {
  const first = (found[0] / 1e8) | 0;
  out.setUint8(at, ZERO + first);
  writeEight(out, at + 1, found[0] - first * 100_000_000);
  writeEight(out, at + 9, found[1]);
  let end = at + (found[1] === 0 ? 9 : 17);
  while (out.getUint8(end - 1) === ZERO) end--;
  return end;
}

function writeEight(out: DataView, at: number, value: number): void {
  const high = (value / 1e4) | 0;
  out.setInt32(at, FOURS[high], true);
  out.setInt32(at + 4, FOURS[value - 10_000 * high], true);
}

const UNDECIDED = 1000;

/** Fills `found`, with zeros after the last one that is needed, and gives the decimal exponent of the first. */
function findDigits(size: number): number {
  bits.setFloat64(0, size, true);
  const binaryExponent = (bits.getInt32(4, true) >> 20) - 1023;
  const powerOfTwo = POWERS_OF_TWO[binaryExponent + 400];
  // Below a power of two, doubles lie twice as close.
  if (size === powerOfTwo) return UNDECIDED;
  // 78913 / 2^18 is log10(2).
  let exponent = (binaryExponent * 78913) >> 18;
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
  const halfUnit = powerOfTwo * scale * (Number.EPSILON / 2);

  // Half a unit is between 0.55 and 11.2, so it holds one multiple of 100 at most, and always a whole number.
  const hundreds = Math.floor(tail * 0.01 + 0.5) * 100;
  const tens = Math.floor(tail * 0.1 + 0.5) * 10;
  const units = Math.floor(tail + 0.5);
  const toHundreds = Math.abs(hundreds - tail);
  const toTens = Math.abs(tens - tail);
  if (Math.abs(toHundreds - halfUnit) < TOO_CLOSE || Math.abs(toTens - halfUnit) < TOO_CLOSE) return UNDECIDED;
  if (5 - toTens < TOO_CLOSE || 0.5 - Math.abs(units - tail) < TOO_CLOSE) return UNDECIDED;
  const rounded = toHundreds < halfUnit ? hundreds : toTens < halfUnit ? tens : units;
  const carry = rounded < 0 ? -1 : rounded >= 1e8 ? 1 : 0;
  head += carry;
  if (head < 1e8 || head >= 1e9) return UNDECIDED;
  found[0] = head;
  found[1] = rounded - carry * 1e8;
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
