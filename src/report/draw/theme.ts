export type Theme = 'light' | 'dark';

/** After Okabe and Ito's palette for colour-blind readers, shifted to stand out from the paper and from each other. */
export const PALETTES: Readonly<Record<Theme, readonly string[]>> = {
  light: ['#0072b2', '#d55e00', '#00a158', '#222222', '#cc79a7', '#943600'],
  dark: ['#56b4e9', '#e8772e', '#158a60', '#f2f2f2', '#b565a0', '#f0e442'],
};

export const PAPER: Readonly<Record<Theme, string>> = { light: '#ffffff', dark: '#1a1e23' };
export const GREY = '#8a9099';
