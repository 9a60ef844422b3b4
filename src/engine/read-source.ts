import { decodeText } from '../system/text/decode.js';
import { isLargeGenerated } from '../system/text/generated.js';
import { loadFormat, SCRIPT_FILE } from './formats/load-format.js';
import { explainLimit, LIMITS } from './limits.js';
import { isComment, type Node, shapeOf, type Tree, walk } from './tree/node.js';
import type { ModuleLinks } from './types.js';

/** The imports and exports of a JavaScript, TypeScript, Vue or Svelte file. Undefined for any other. */
export async function readModuleLinks(path: string, content: Uint8Array | string): Promise<ModuleLinks | undefined> {
  const tree = SCRIPT_FILE.test(path) ? await parseFile(path, content) : undefined;
  return tree && (await import('./formats/code/module-links.js')).collectLinks(tree);
}

/** The text with spaces in place of its comments, so lines keep their numbers. Undefined for an unknown format. */
export async function stripComments(path: string, content: Uint8Array | string): Promise<string | undefined> {
  const tree = await parseFile(path, content);
  if (!tree || (tree.errors.length > 0 && tree.root.children.length === 0)) return undefined;
  const { text } = tree.root.source;
  const blank = (comment: string): string => comment.replace(/[^\r\n]/g, ' ');
  let stripped = '';
  let done = 0;
  const replace = ({ start, end }: Node, convert: (own: string) => string): false => {
    stripped += text.slice(done, start) + convert(text.slice(start, end));
    done = end;
    return false;
  };
  walk(tree.root, (node) => {
    if (isComment(node)) return replace(node, blank);
    const isHtml = node.kind === 'markup' || node.kind === 'paragraph';
    return !isHtml || replace(node, (own) => own.replace(/(?<!`)<!--[\s\S]*?-->/g, blank));
  });
  return stripped + text.slice(done);
}

/** Whether two versions of a file differ only in what a formatter changes. Without a parser, only line ends count. */
export async function isOnlyReformatted(path: string, before: Uint8Array, after: Uint8Array): Promise<boolean> {
  const [old, next] = [before, after].map((content) => decodeText(content)?.text.replaceAll('\r\n', '\n'));
  if (old === undefined || next === undefined) return false;
  if (old.replace(/\n$/, '') === next.replace(/\n$/, '')) return true;
  const readShape = async (text: string): Promise<string | undefined> => {
    const tree = await parseFile(path, text);
    return tree?.errors.length === 0 ? shapeOf(tree.root) : undefined;
  };
  const shape = await readShape(old);
  return shape !== undefined && shape === (await readShape(next));
}

async function parseFile(path: string, content: Uint8Array | string): Promise<Tree | undefined> {
  const text = typeof content === 'string' ? content : decodeText(content)?.text;
  if (text === undefined || text.length > LIMITS.parsedLength || isLargeGenerated(path, text)) return undefined;
  const format = await loadFormat(path);
  try {
    return format?.parse(text);
  } catch (error) {
    explainLimit(error);
    return undefined;
  }
}
