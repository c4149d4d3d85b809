// The static check of expressions over results: outputs, series, `until` and `toward`.
import type { Expression, Formula } from './expression.ts';
import { StudyError } from './fault.ts';
import { notInThisVersion } from './grammar.ts';
import { memberIndex, pointsOf, requirePoint } from './members.ts';
import { checkNames, type Vocabulary } from './names.ts';
import type { Parameters } from './parameters.ts';
import { type Arity, describeArity } from './parse.ts';
import {
  type AnalysisSpec,
  FREEDOMS,
  LOCAL_MOTIONS,
  type MemberSpec,
  type OutputSpec,
  POSITIONS,
  REACTIONS,
  RESULTANTS,
  type SupportSpec,
} from './spec.ts';
import { didYouMean, listed } from './suggest.ts';

const POINT_QUANTITIES: readonly string[] = [...FREEDOMS, ...LOCAL_MOTIONS, ...POSITIONS, ...REACTIONS, ...RESULTANTS];
const FIELDS: readonly string[] = ['s', ...POSITIONS, ...FREEDOMS, ...LOCAL_MOTIONS, ...RESULTANTS, 'stress'];
const TOTALS: readonly string[] = ['energy', 'mass', 'length', 'dofs', 'spuriousConstraints', 'stable', 'factor'];

/** `state`: read from each state of a path. `along`: read at each place on a member. */
type Argument = 'same' | 'state' | 'along' | 'member' | 'ordinal';

interface Signature {
  readonly takes: readonly Argument[];
  readonly least: number;
  readonly analysis?: AnalysisSpec['type'];
}

const signatures = (names: string, signature: Signature) => names.split(' ').map((name) => [name, signature] as const);
const FUNCTIONS = new Map([
  ...signatures('reference error', { takes: ['same'], least: 1 }),
  ...signatures('maxAlong minAlong meanAlong', { takes: ['along', 'member'], least: 1 }),
  ...signatures('limit bifurcation critical', { takes: ['state', 'ordinal'], least: 1, analysis: 'path' }),
  ...signatures('highest lowest', { takes: ['state'], least: 1, analysis: 'path' }),
  ...signatures('when', { takes: ['state', 'state'], least: 2, analysis: 'path' }),
  ...signatures('buckling', { takes: ['ordinal'], least: 1, analysis: 'buckling' }),
]);
const ABSENT_FUNCTIONS = new Map([
  ['omega', 'modal'],
  ['frequency', 'modal'],
  ['peak', 'transient'],
  ['at', 'transient'],
]);

export interface ResultModel {
  readonly parameters: Parameters;
  readonly members: readonly MemberSpec[];
  readonly supports: readonly SupportSpec[];
  readonly analysis: AnalysisSpec['type'];
}

/** Where an expression stands. */
export interface Setting {
  readonly outputs: readonly OutputSpec[];
  /** The earlier values of its series. */
  readonly values?: readonly OutputSpec[];
  /** Columns that come later, for a better message. */
  readonly later?: readonly OutputSpec[];
  readonly along?: boolean;
  /** Set where the path is still being traced, so that its events are not known. */
  readonly whileTracing?: boolean;
}

export function checkResult(formula: Formula, model: ResultModel, setting: Setting, node = formula.expression): void {
  const columns = [...setting.outputs, ...(setting.values ?? [])].map(({ name }) => name);
  const builtIn = model.members.length > 0 ? [...TOTALS, ...(setting.along ? FIELDS : [])] : [];
  const vocabulary: Vocabulary = {
    names: [...columns, ...builtIn],
    functions: [...FUNCTIONS.keys()],
    accept(inner) {
      if (inner.kind === 'call') return checkCall(inner.name, inner.args, formula, model, setting);
      if (inner.kind === 'name') return checkName(inner.name, builtIn.includes(inner.name), formula, model, setting);
      checkPath(inner.parts, formula, model);
      return true;
    },
  };
  checkNames(formula, model.parameters, vocabulary, node);
}

function checkName(name: string, builtIn: boolean, { place }: Formula, model: ResultModel, setting: Setting): boolean {
  const fail = (cause: string, cure: string): never => {
    throw new StudyError(place, `"${name}" ${cause}`, cure);
  };
  const find = (columns: readonly OutputSpec[] = []) => columns.find((column) => column.name === name);
  const [output, value, parameter] = [find(setting.outputs), find(setting.values), model.parameters.get(name)];
  const redefines = (column?: OutputSpec): boolean => column !== undefined && column.formula.text.trim() !== name;

  // A column may take any name, but a later use of the name must have one meaning. Along a member, `M3` is the field.
  if (redefines(value) && (builtIn || output || parameter)) {
    fail('could mean the earlier value of this series, or what it means elsewhere', 'Rename that value');
  }
  if (redefines(output) && builtIn && TOTALS.includes(name)) {
    fail('could mean the earlier output or the result of that name', 'Rename that output');
  }
  if (builtIn && parameter) {
    if (!POSITIONS.some((axis) => axis === name)) fail('is both a parameter and a result', 'Rename the parameter');
    if (model.parameters.use(name) === 'word') fail('is a word, not a position', 'Rename the parameter');
  }
  if (builtIn && name === 'stable' && model.analysis !== 'static' && model.analysis !== 'path') {
    fail(`is not a result of ${model.analysis} analysis`, 'Use analysis: static or path');
  }
  if (builtIn || output || value || parameter) return false;

  if (find(setting.later)) fail('is not defined yet', 'An expression can use only the columns above it');
  if (model.members.length === 0) return TOTALS.includes(name) && fail('needs a structure', 'Add "members"');
  if (model.members.some((member) => pointsOf(member).includes(name))) {
    fail('is a point, not a number', `Name a quantity, as in ${name}.uy`);
  }
  if (name !== 's' && FIELDS.includes(name)) {
    fail(
      'varies along the members',
      `Take it ${name === 'stress' ? '' : `at a point, as in tip.${name}, or `}with maxAlong(${name})`,
    );
  }
  return false;
}

function checkPath(parts: readonly string[], { place }: Formula, { members, supports }: ResultModel): void {
  const path = parts.join('.');
  if (parts.length > 3)
    throw new StudyError(place, `"${path}" has too many parts`, 'Write point.ux or member.point.M3');
  if (path === 'hub.angle' || path === 'hub.speed') throw notInThisVersion(place, `spinning hubs ("${path}")`);
  const [point, quantity] = parts.slice(-2);
  const member = parts.length === 3 ? members[memberIndex(parts[0], members, place)] : undefined;
  requirePoint(point, members, place);
  if (member && !pointsOf(member).includes(point)) {
    const owners = members.filter((other) => pointsOf(other).includes(point)).map(({ name }) => name);
    throw new StudyError(place, `the point "${point}" is not on the member "${member.name}"`, `Use ${listed(owners)}`);
  }
  if (!POINT_QUANTITIES.includes(quantity)) {
    throw new StudyError(place, `a point has no quantity "${quantity}"`, didYouMean(quantity, POINT_QUANTITIES));
  }
  if (REACTIONS.some((reaction) => reaction === quantity) && !supports.some((support) => support.point === point)) {
    const cure = `For the forces in the section, use ${listed(RESULTANTS)}`;
    throw new StudyError(place, `"${path}" is a reaction, but "${point}" has no support`, cure);
  }
}

function checkCall(
  name: string,
  args: readonly Expression[],
  formula: Formula,
  model: ResultModel,
  setting: Setting,
): boolean {
  const { place } = formula;
  const absent = ABSENT_FUNCTIONS.get(name);
  if (absent) throw notInThisVersion(place, `${absent} analysis ("${name}")`);
  const signature = FUNCTIONS.get(name);
  if (!signature) return false;

  const { takes, least, analysis = model.analysis } = signature;
  const arity: Arity = [least, takes.length];
  if (model.members.length === 0) throw new StudyError(place, `${name}() needs a structure`, 'Add "members"');
  if (analysis !== model.analysis) {
    throw new StudyError(place, `${name}() is not a result of ${model.analysis} analysis`, `Use analysis: ${analysis}`);
  }
  if (args.length < least || args.length > takes.length) {
    throw new StudyError(
      place,
      `${name}() has ${describeArity([args.length, args.length])}`,
      `Give it ${describeArity(arity)}`,
    );
  }
  if (setting.whileTracing && signature.analysis) {
    throw new StudyError(
      place,
      `${name}() is not known until the whole path is traced`,
      'Use it in an output of its own',
    );
  }
  args.forEach((arg, i) => {
    if (takes[i] === 'ordinal') checkNames(formula, model.parameters, undefined, arg);
    else if (takes[i] === 'member') {
      if (arg.kind !== 'name')
        throw new StudyError(place, `the second argument of ${name}() is not a name`, 'Name a member');
      memberIndex(arg.name, model.members, place);
    } else {
      const along = takes[i] === 'along' || (takes[i] === 'same' && setting.along);
      checkResult(
        formula,
        model,
        { ...setting, along, whileTracing: setting.whileTracing || takes[i] === 'state' },
        arg,
      );
    }
  });
  return true;
}
