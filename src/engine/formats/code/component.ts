import { createNode, type Node, type Source, type Tree } from '../../tree/node.js';
import type { Format } from '../format.js';
import { JAVASCRIPT } from './javascript.js';
import { describeJavaScript } from './javascript-nodes.js';
import { loadGrammar } from './tree-sitter.js';

const SCRIPT_OR_COMMENT =
  /<!--[\s\S]*?(?:-->|$)|^(<script\b(?:"[^"]*"|'[^']*'|[^"'>])*>)([\s\S]*?)(?=<\/script>|(?![\s\S]))/gm;

/** Vue and Svelte files: script blocks are code, and the markup around them is text. */
export async function loadComponent(): Promise<Format> {
  const [typescript, tsx] = await Promise.all([loadGrammar('typescript'), loadGrammar('tsx')]);
  const parse = (text: string): Tree => {
    const source: Source = { text, verbatim: [] };
    const children: Node[] = [];
    const errors: Tree['errors'] = [];
    let done = 0;
    const addMarkup = (end: number): void => {
      const markup = createNode('markup', source, done, end);
      markup.field = `markup-${children.length}`;
      if (/<(pre|textarea)\b|\blang=["'](pug|sass|stylus)/.test(text.slice(done, end))) source.verbatim.push(markup);
      children.push(markup);
    };
    for (const { 1: tag, 2: code = '', index } of text.matchAll(SCRIPT_OR_COMMENT)) {
      if (tag === undefined || /\btype=["'][^"']*json/.test(tag)) continue;
      const start = index + tag.length;
      addMarkup(start);
      done = start + code.length;
      const script = (/\blang=["'][jt]sx/.test(tag) ? tsx : typescript)(source, describeJavaScript, [
        { start, end: done },
      ]);
      script.root.field = `script-${children.length}`;
      children.push(script.root);
      errors.push(...script.errors);
    }
    addMarkup(text.length);
    return { root: createNode('component', source, 0, text.length, children), errors };
  };
  return { ...JAVASCRIPT, name: 'component', parse };
}
