// The palettes, as readers with each kind of dichromacy see them.
import { expect, test } from 'vitest';
import { GREY, PALETTES, PAPER } from '../../src/report/draw/theme.ts';
import { STYLE } from '../../src/report/page/style.ts';

// Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
const VISIONS = {
  normal: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
};
/** From linear sRGB to XYZ, over that of white. */
const XYZ = [
  [0.4339, 0.3762, 0.1899],
  [0.2126, 0.7152, 0.0722],
  [0.0177, 0.1095, 0.8728],
];

const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, entry, k) => sum + entry * vector[k], 0));
const linear = (hex) =>
  [1, 3, 5]
    .map((i) => Number.parseInt(hex.slice(i, i + 2), 16) / 255)
    .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));

function lab(rgb) {
  const clipped = rgb.map((c) => Math.min(1, Math.max(0, c)));
  const [x, y, z] = times(XYZ, clipped).map((t) => (t > 0.008856 ? Math.cbrt(t) : 7.787 * t + 16 / 116));
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

function contrast(a, b) {
  const [darker, lighter] = [a, b].map((hex) => times(XYZ, linear(hex))[1] + 0.05).sort();
  return lighter / darker;
}

test.each(['light', 'dark'])('the %s colours stay apart for the colour-blind', (theme) => {
  for (const [vision, matrix] of Object.entries(VISIONS)) {
    const seen = PALETTES[theme].map((hex) => lab(times(matrix, linear(hex))));
    for (const [i, a] of seen.entries()) {
      for (const [k, b] of seen.slice(0, i).entries()) {
        expect(Math.hypot(...a.map((value, n) => value - b[n])), `${vision}: ${k} and ${i}`).toBeGreaterThan(15);
      }
    }
  }
});

test.each(['light', 'dark'])('lines and text have the contrast that WCAG asks for in the %s', (theme) => {
  for (const color of [...PALETTES[theme], GREY]) expect(contrast(color, PAPER[theme]), color).toBeGreaterThan(3);
  const rule = STYLE.split('\n').find((line) => line.includes(`color-scheme: ${theme}`));
  const named = (name) => new RegExp(`--${name}:(#\\w+)`).exec(rule)[1];
  for (const ink of ['text', 'faint', 'link', 'failed', 'warning']) {
    for (const ground of ['paper', 'desk']) expect(contrast(named(ink), named(ground)), ink).toBeGreaterThan(4.5);
  }
});
