import { isMember, type Node, shapeOf, textOf } from '../../tree/node.js';
import { markLiteral } from './tree-sitter.js';

const CLASS_JOINER = /^(cn|clsx|class[nN]ames)$/;
const LONE_STATEMENT = /^(expression|return|throw|break|continue)_statement$/;

/** Gives one shape to the spellings that formatters choose between. */
export function describeShape(node: Node): void {
  const { kind, children } = node;
  switch (kind) {
    case 'string':
      markLiteral(node);
      node.shape ??= `"${textOf(node)
        .slice(1, -1)
        .replace(/\\(?:(['"])|.)/gs, (escaped, quote) => quote ?? escaped)}"`;
      return;
    case 'regex':
      markLiteral(node);
      return;
    case 'pair':
      if (children[0]?.kind === 'property_identifier') children[0].shape = `"${textOf(children[0])}"`;
      return;
    case 'formal_parameters':
      // `x => …` and `(x) => …`
      if (/^\(\s*[\w$]+\s*\)$/.test(textOf(node))) node.shape = textOf(node).slice(1, -1).trim();
      return;
    case 'template_string':
      node.shape = spellTemplate(node);
      markLiteral(node);
      return;
    case 'jsx_text':
      trimText(node);
      return;
    case 'jsx_attribute':
      if (/^class(Name)?$/.test(textOf(children[0] as Node))) sortClassNames(children[2]);
      return;
    case 'call_expression':
      if (isClassJoiner(node)) children[1]?.children.forEach(sortClassNames);
      return;
    case 'parenthesized_expression':
      // A shape already records how the expression is grouped, so the parentheses add nothing to it.
      if (children.length === 3) node.shape = shapeOf(children[1] as Node);
      return;
    case 'if_statement':
    case 'else_clause':
    case 'for_statement':
    case 'for_in_statement':
    case 'while_statement':
      for (const block of children.filter((child) => child.kind === 'statement_block' && child.children.length === 3)) {
        const only = block.children[1] as Node;
        if (isMember(only) && LONE_STATEMENT.test(only.kind)) block.shape = shapeOf(only);
      }
  }
}

/** A call that joins its arguments into an element's classes. */
export function isClassJoiner(node: Node | undefined): boolean {
  return node?.kind === 'call_expression' && CLASS_JOINER.test(textOf(node.children[0] as Node));
}

/** The text counts letter for letter; what is inside `${…}` is code. */
function spellTemplate({ source, start, end, children }: Node): string {
  let shape = '';
  let done = start;
  for (const part of children.filter((child) => child.kind === 'template_substitution')) {
    shape += source.text.slice(done, part.start) + shapeOf(part);
    done = part.end;
  }
  return shape + source.text.slice(done, end);
}

/** White space around JSX text is spacing between children, like any other. */
function trimText(node: Node): void {
  const text = textOf(node);
  node.end -= /[ \t\n]*$/.exec(text.slice(-200))?.[0].length ?? 0;
  node.start = Math.min(node.end, node.start + (/^[ \t\n]*/.exec(text)?.[0].length ?? 0));
  node.shape = textOf(node).replace(/[ \t]*\n[ \t\n]*/g, ' ');
}

/** The order of an element's classes has no effect, and formatters sort them. */
function sortClassNames(value: Node | undefined): void {
  if (value?.kind === 'string') value.shape = `"${textOf(value).slice(1, -1).trim().split(/\s+/).sort().join(' ')}"`;
}
