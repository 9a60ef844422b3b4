import { createNode, isComment, type Node, textOf } from '../../tree/node.js';

// A merge needs each member of a list to be one node, with only white space between nodes. Grammars promise neither.

/** Leaves the line break that ends a node to its list, and makes a leaf of a node that has text outside its children. */
export function tidy(node: Node): void {
  const { text } = node.source;
  if (node.kind.endsWith('_comment')) Object.assign(node, { role: 'comment', atomic: true });
  if (node.atomic && !isComment(node)) return;
  const floor = isComment(node) ? node.start : (node.children.at(-1)?.end ?? node.start);
  while (node.end > floor && text[node.end - 1] === '\n') node.end--;
  if (node.children.length > 0 && hasHiddenText(node)) node.atomic = true;
}

function hasHiddenText({ source, start, end, children }: Node): boolean {
  let done = start;
  for (const child of children) {
    if (done < child.start && source.text.slice(done, child.start).trim() !== '') return true;
    done = child.end;
  }
  return source.text.slice(done, end).trim() !== '';
}

export function setChildren(node: Node, children: Node[]): void {
  node.children = children;
  for (const child of children) child.parent = node;
}

/** Puts the children of a wrapper in its place. */
export function unwrap(node: Node, kind: string): void {
  if (!node.children.some((child) => child.kind === kind && !child.atomic)) return;
  setChildren(
    node,
    node.children.flatMap((child) => (child.kind === kind && !child.atomic ? child.children : child)),
  );
}

/** Moves the siblings that lead up to a member, such as its attributes, into it. */
export function attachLeading(node: Node, leads: (sibling: Node) => boolean, takes: (member: Node) => boolean): void {
  if (!node.children.some(leads)) return;
  const children: Node[] = [];
  for (const member of node.children) {
    let first = children.length;
    for (let at = first - 1; at >= 0 && takes(member); at--) {
      if (leads(children[at] as Node)) first = at;
      else if (!isComment(children[at] as Node)) break;
    }
    const leading = children.splice(first);
    if (leading[0]) {
      setChildren(member, [...leading, ...member.children]);
      member.start = leading[0].start;
    }
    children.push(member);
  }
  node.children = children;
}

/** Makes one node of each run of parts between the commas of a list. */
export function groupBetweenCommas(list: Node, kind: string): void {
  const children: Node[] = [];
  let run: Node[] = [];
  for (const child of list.children) {
    if (!isComment(child) && !(child.role === 'token' && /^[(),]$/.test(textOf(child)))) {
      run.push(child);
      continue;
    }
    const [first, last] = [run[0], run.at(-1)];
    if (first && last) children.push(createNode(kind, list.source, first.start, last.end, run));
    children.push(child);
    run = [];
  }
  setChildren(list, [...children, ...run]);
}
