export { analyseBuckling } from './buckling.ts';
export { analysePath } from './path.ts';
export { analyseStatic, staticStates } from './static.ts';
