/** The template language whose expressions a text holds. Plain HTML may hold any server's. */
export type Dialect = 'html' | 'vue' | 'svelte';

const UNTOUCHED = String.raw`<!--[\s\S]*?-->|<(script|style)\b[\s\S]*?</\1>`;
const OPENERS: Record<Dialect, RegExp> = {
  html: new RegExp(String.raw`${UNTOUCHED}|\{[{%]|<[%?]`, 'g'),
  vue: new RegExp(String.raw`${UNTOUCHED}|="[^"]*"|\{\{`, 'g'),
  svelte: new RegExp(String.raw`${UNTOUCHED}|\{`, 'g'),
};
const CLOSERS: Record<string, string> = { '{{': '}}', '{%': '%}', '<%': '%>', '<?': '?>' };
const CODE_TOKEN = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\/\*[\s\S]*?\*\/|(?<=\s)\/\/.*|\\.|[{}`]/g;
const TEMPLATE_TOKEN = /\\[\s\S]|\$\{|`/g;

/**
 * An HTML parser would take the `<` or the quotes in an expression for markup, so each is overwritten with a word of the
 * same length. Svelte's blocks become tags, and so nest as elements do.
 */
export function maskExpressions(text: string, dialect: Dialect): string {
  const opener = new RegExp(OPENERS[dialect]);
  let masked = '';
  for (let found = opener.exec(text); found; found = opener.exec(text)) {
    const closer = CLOSERS[found[0]];
    if (!closer && found[0] !== '{') continue;
    const closedAt = closer ? text.indexOf(closer, opener.lastIndex) : findClosingBrace(text, opener.lastIndex);
    if (closedAt < 0) break;
    opener.lastIndex = closedAt + (closer?.length ?? 1);

    masked += text.slice(masked.length, found.index) + disguise(text.slice(found.index, opener.lastIndex));
  }
  return masked + text.slice(masked.length);
}

function disguise(expression: string): string {
  const { length } = expression;
  if (!/^\{[#/:][a-z]{2}/.test(expression)) return '_'.repeat(length);
  if (expression.startsWith('{:')) return `${'<_'.padEnd(length - 2)}/>`;
  return `${(expression.startsWith('{#') ? '<_' : '</_').padEnd(length - 1)}>`;
}

/** Where the JavaScript that starts at `from` meets a brace that it did not open, or -1. */
function findClosingBrace(text: string, from: number): number {
  const open = ['{'];
  for (let at = from; ; ) {
    const tokens = open.at(-1) === '`' ? TEMPLATE_TOKEN : CODE_TOKEN;
    tokens.lastIndex = at;
    const token = tokens.exec(text)?.[0];
    if (token === undefined) return -1;
    at = tokens.lastIndex;
    if (token === '}' || (token === '`' && tokens === TEMPLATE_TOKEN)) open.pop();
    else if (token === '{' || token === '${' || token === '`') open.push(token);
    if (open.length === 0) return at - 1;
  }
}
