import { findField, type Node, textOf, walk } from '../../tree/node.js';

const ACTS =
  /call|invocation|creation|await|try_|send_|inc_|dec_|update_|compound_assign|return|throw|break|continue|goto|<-/;
/** A name with its fields, and a fixed key after them, as in `config.limits["disk"]`. */
const PATH = /[\p{L}_][\p{L}\w.]*(\["[^"]*"\])?/gu;

/** Whether two statements do nothing but set fields, and neither sets one that the other mentions. */
export function setSeparateFields(a: Node, b: Node): boolean {
  const [left, right] = [readTargets(a), readTargets(b)];
  return left.length > 0 && right.length > 0 && !mentionsAny(a, right) && !mentionsAny(b, left);
}

/** The fields that a statement sets. Empty if it does anything else. */
function readTargets(statement: Node): string[] {
  const targets: string[] = [];
  let isPlain = /^(assignment|expression|if)_statement$/.test(statement.kind);
  walk(statement, (node) => {
    if (ACTS.test(node.kind)) isPlain = false;
    if (node.kind.startsWith('assignment_')) targets.push(textOf(findField(node, 'left') ?? node));
    return isPlain;
  });
  const isField = (target: string): boolean => /[.[]/.test(target) && target.match(PATH)?.[0] === target;
  return isPlain && targets.every(isField) ? targets : [];
}

function mentionsAny(statement: Node, targets: string[]): boolean {
  const holds = (outer: string, inner: string): boolean =>
    `${inner.replace('[', '.')}.`.startsWith(`${outer.replace('[', '.')}.`);
  const paths = textOf(statement).match(PATH) ?? [];
  return paths.some((path) => targets.some((target) => holds(path, target) || holds(target, path)));
}
