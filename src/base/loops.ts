// The inner loops of grid arithmetic. Each is written out: a callback per entry would cost ten times the arithmetic.

type WithValue = (out: Float64Array, k: number, count: number, run: Float64Array, i: number, value: number) => void;

/** Each fills `count` entries of `out` from `k` on. An operand is a run of as many entries, or one value for all. */
export interface Loops {
  runs(out: Float64Array, k: number, count: number, x: Float64Array, i: number, y: Float64Array, j: number): void;
  readonly runAndValue: WithValue;
  readonly valueAndRun: WithValue;
}

export const SUM: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = x[i + n] + y[j + n];
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = run[i + n] + value;
  },
  valueAndRun(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = value + run[i + n];
  },
};

export const DIFFERENCE: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = x[i + n] - y[j + n];
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = run[i + n] - value;
  },
  valueAndRun(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = value - run[i + n];
  },
};

export const PRODUCT: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = x[i + n] * y[j + n];
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = run[i + n] * value;
  },
  valueAndRun(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = value * run[i + n];
  },
};

export const QUOTIENT: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = x[i + n] / y[j + n];
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = run[i + n] / value;
  },
  valueAndRun(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = value / run[i + n];
  },
};

export const MAXIMUM: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = Math.max(x[i + n], y[j + n]);
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = Math.max(run[i + n], value);
  },
  valueAndRun: (...operands) => MAXIMUM.runAndValue(...operands),
};

export const MINIMUM: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] = Math.min(x[i + n], y[j + n]);
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] = Math.min(run[i + n], value);
  },
  valueAndRun: (...operands) => MINIMUM.runAndValue(...operands),
};

/** These two add the product to `out`, or take it away. */
export const PLUS_PRODUCT: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] += x[i + n] * y[j + n];
  },
  runAndValue(out, k, count, run, i, value) {
    for (let n = 0; n < count; n++) out[k + n] += run[i + n] * value;
  },
  valueAndRun: (...operands) => PLUS_PRODUCT.runAndValue(...operands),
};

export const MINUS_PRODUCT: Loops = {
  runs(out, k, count, x, i, y, j) {
    for (let n = 0; n < count; n++) out[k + n] -= x[i + n] * y[j + n];
  },
  runAndValue: (out, k, count, run, i, value) => PLUS_PRODUCT.runAndValue(out, k, count, run, i, -value),
  valueAndRun: (...operands) => MINUS_PRODUCT.runAndValue(...operands),
};
