import { createNode, type Node, type Source, type Tree } from '../../tree/node.js';
import type { Format } from '../format.js';
import { mergeClassAttribute, parseMarkup } from '../markup/html.js';
import { JAVASCRIPT } from './javascript.js';
import { describeJavaScript } from './javascript-nodes.js';
import { loadGrammar } from './tree-sitter.js';

const SCRIPT_OR_COMMENT =
  /<!--[\s\S]*?(?:-->|$)|^(<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([\s\S]*?)(?:<\/script>|(?![\s\S]))/gm;

const INDENTED_LANGUAGE = /\blang=["'](pug|sass|stylus)/;

/** Vue and Svelte files: script blocks, and the markup around them. */
export async function loadComponent(name = ''): Promise<Format> {
  const dialect = name.endsWith('.svelte') ? 'svelte' : 'vue';
  const [typescript, tsx] = await Promise.all([loadGrammar('typescript'), loadGrammar('tsx')]);
  const parse = (text: string): Tree => {
    const source: Source = { text, verbatim: [] };
    const children: Node[] = [];
    const errors: Tree['errors'] = [];
    let done = 0;
    const add = (role: string, part: Tree): void => {
      part.root.field = `${role}-${children.length}`;
      children.push(part.root);
      errors.push(...part.errors);
      done = part.root.end;
    };
    const addText = (end: number): void => {
      const root = createNode('markup', source, done, end);
      source.verbatim.push(root);
      add('markup', { root, errors: [] });
    };
    const addMarkup = (end: number): void => {
      if (INDENTED_LANGUAGE.test(text.slice(done, end))) addText(end);
      else add('markup', parseMarkup(source, done, end, dialect));
    };
    for (const { 0: whole, 1: tag, 2: code = '', index } of text.matchAll(SCRIPT_OR_COMMENT)) {
      if (tag === undefined || /\btype=["'][^"']*json/.test(tag)) continue;
      addMarkup(index);
      addText(index + tag.length);
      const grammar = /\blang=["'][jt]sx/.test(tag) ? tsx : typescript;
      add('script', grammar(source, describeJavaScript, [{ start: done, end: done + code.length }]));
      addText(index + whole.length);
    }
    addMarkup(text.length);
    return { root: createNode('component', source, 0, text.length, children), errors };
  };
  const mergeValues: Format['mergeValues'] = (nodes) => mergeClassAttribute(nodes) ?? JAVASCRIPT.mergeValues?.(nodes);
  return { ...JAVASCRIPT, name: 'component', parse, mergeValues };
}
