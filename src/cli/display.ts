export * from '../results/display.ts';
