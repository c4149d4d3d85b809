export { analyseBuckling } from './buckling.ts';
export { optionsOf } from './options.ts';
export { analysePath } from './path.ts';
export { analyseStatic, staticStates } from './static.ts';
