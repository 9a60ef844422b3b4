import { findField, hasNode, isMember, type Node, shapeOf, textOf, walk } from '../../tree/node.js';
import { readDeclaredNames } from './javascript-names.js';
import { readNamedCall } from './javascript-nodes.js';
import { callsCommute } from './named-calls.js';
import { listKinds } from './scopes.js';

const FUNCTIONS = listKinds(`arrow_function function_expression function_declaration generator_function
  generator_function_declaration method_definition`);
const BLOCKS = listKinds('program statement_block switch_case switch_default');
const JUMPS = listKinds('return_statement throw_statement break_statement continue_statement');
const REACTION =
  /^(\$:|((React\.)?use\w*Effect|\$effect|watch(Effect)?|on(Before)?(Mount|Unmount|Destroy)(ed)?|(before|after)(Each|All)|describe|it|test)\()/;
const STYLESHEET = /\.(css|s[ac]ss|less|styl)$/;
/** Objects whose methods keep no state that another statement could see. */
const STATELESS = listKinds('Array Date JSON Math Number Object Promise React String path os z');

/** What running a statement does. The bodies of its functions do not run. */
interface Effects {
  jumps: boolean;
  waits: boolean;
  calls: boolean;
  /** The names that it assigns to. */
  writes: string[];
  /** The objects whose methods it calls. */
  receivers: string[];
  reads: string[];
}

/** Whether two members that the sides added at one place do the same in either order. */
export function commutes(a: Node, b: Node): boolean {
  const holder = a.parent?.kind ?? '';
  if (holder === 'class_body') return !areEntwined(readEffects(a), readEffects(b));
  if (holder === 'enum_body') return haveDifferentValues(a, b);
  if (!BLOCKS.has(holder)) return false;
  if (a.free || b.free || callsCommute(readNamedCall(a), readNamedCall(b))) return true;
  // Each side's module loads without the other's. Of two stylesheets, though, the later wins.
  if (a.early && b.early) return !(STYLESHEET.test(a.key ?? '') && STYLESHEET.test(b.key ?? ''));
  if (usesNameOf(a, b) || usesNameOf(b, a)) return false;
  const [left, right] = [readEffects(a), readEffects(b)];
  if (areEntwined(left, right)) return false;
  if (isInert(a, left) || isInert(b, right)) return true;
  if (left.jumps || right.jumps || (left.waits && right.waits)) return false;
  return isPlaceless(a) || isPlaceless(b) || [a, b].every((statement) => readDeclaredNames(statement).length > 0);
}

function haveDifferentValues(a: Node, b: Node): boolean {
  const [left, right] = [findField(a, 'value'), findField(b, 'value')];
  return left !== undefined && right !== undefined && shapeOf(left) !== shapeOf(right);
}

/** An import, a test, or a hook of a component: it does not run at the place where it is written. */
function isPlaceless(statement: Node): boolean {
  return statement.early === true || REACTION.test(textOf(statement));
}

/** A declaration whose value depends on nothing, such as a function or a constant. */
function isInert(statement: Node, { calls, reads }: Effects): boolean {
  const names = readDeclaredNames(statement);
  return !calls && names.length > 0 && reads.every((name) => names.includes(name));
}

/** One may change something that the other reads. */
function areEntwined(a: Effects, b: Effects): boolean {
  const changes = (actor: Effects, reader: Effects): boolean =>
    [...actor.writes, ...actor.receivers].some((name) => reader.reads.includes(name));
  return changes(a, b) || changes(b, a);
}

function usesNameOf(user: Node, declaration: Node): boolean {
  const names = readDeclaredNames(declaration);
  return hasNode(user, (node) => node.children.length === 0 && names.includes(textOf(node)));
}

function readEffects(statement: Node): Effects {
  const effects: Effects = { jumps: false, waits: false, calls: false, writes: [], receivers: [], reads: [] };
  walk(statement, (node) => {
    const { kind } = node;
    effects.jumps ||= JUMPS.has(kind);
    effects.waits ||= kind === 'await' || kind === 'yield';
    effects.calls ||= kind === 'call_expression' || kind === 'new_expression';
    if (kind === 'identifier' || kind === 'this' || kind === 'shorthand_property_identifier')
      effects.reads.push(textOf(node));
    if (/^((augmented_)?assignment|update)_expression$/.test(kind))
      effects.writes.push(readRoot(node.children.find(isMember)));
    const callee = kind === 'call_expression' ? node.children[0] : undefined;
    if (callee?.kind === 'member_expression' && !STATELESS.has(readRoot(callee)))
      effects.receivers.push(readRoot(callee));
    return !FUNCTIONS.has(kind);
  });
  // A hook may run on every render, so it changes nothing.
  return /^[^=]*=\s*(React\.)?use[A-Z]/.test(textOf(statement)) ? { ...effects, receivers: [] } : effects;
}

/** The `a` of `a.b[c].d`. Empty when the chain starts with something other than a name, such as a call. */
function readRoot(node: Node | undefined): string {
  if (node?.kind === 'identifier' || node?.kind === 'this') return textOf(node);
  return /^(member|subscript|non_null)_expression$/.test(node?.kind ?? '') ? readRoot(node?.children[0]) : '';
}
