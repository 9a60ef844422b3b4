import { CHANGERS } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { readNumber } from '../read-number.js';
import { type Addition, type Comparison, listOwnLines } from './comparison.js';
import type { Line } from './read-lines.js';

const IMPORT =
  /^(import (?!type\b)|from \S+ import |\} from |(const|let|var) .*= require\(|require[ (_]|source |\. \S)/;
/** An import that binds no name is there for what loading it does. A stylesheet does nothing to other modules. */
const EFFECT =
  /^(import |require\()['"](?!.*\.(css|s[ac]ss|less)['"]|(server|client)-only)|^(source|\.) \S|^(import|require) .*\b(dotenv\/|monkey|eventlet|bootsnap|bundler\/setup)/;
/** Python marks such an import as unused. */
const UNUSED = /^import \S+ +# noqa(: ?F401|$)/;
const ROUTE =
  /(?:^|[.:@[\s])(get|post|put|patch|delete|all|any|route|path|handle(?:func)?)(?:mapping)?[( ]\s*['"]([\w/:{}<>*.?-]*\/[\w/:{}<>*.?-]*)['"]/i;
const CASE =
  /^(?:\} ?)?(?:(?:case|when) (.+?)(?::| ->| then|$)(?!:)|(?:except|catch|rescue|elif|elsif|else if)\b|(\d[\w.= |]*?) ?(?::|=>|->))/;

/** Each side added something whose effect depends on whether it comes before or after the other side's. */
export function findUnchosenOrder(comparison: Comparison): Clash[] {
  if (comparison.kind !== 'code') return [];
  const [ours, theirs] = CHANGERS.map((side) => listOwnLines(comparison, side)) as [Addition[], Addition[]];
  const { merged, lines, path } = comparison;
  const old = new Set(lines.base.map(({ text }) => text));
  const fresh = new Set([...ours, ...theirs].map(({ at }) => at));
  const areTogether = (a: Addition, b: Addition): boolean => {
    comparison.checkClock();
    for (let at = Math.min(a.at, b.at); at < Math.max(a.at, b.at); at++) {
      if (!fresh.has(at) && /\w/.test(merged[at]?.code.replace(/^break\b/, '') ?? '')) return false;
    }
    return a.indent === b.indent;
  };
  const findPair = (pattern: RegExp, what: string, clashes: (a: Addition, b: Addition) => boolean): Clash[] => {
    const isCandidate = ({ code, text }: Line): boolean => pattern.test(code) && !old.has(text);
    const rivals = theirs.filter(isCandidate);
    const first = ours.filter(isCandidate).find((a) => rivals.some((b) => a.text !== b.text && clashes(a, b)));
    return first ? [{ line: first.at + 1, message: `has ${what} in an order that neither side chose` }] : [];
  };
  // A file of nothing but such imports is a list of plug-ins, each of which registers itself.
  const isRegistry = merged.every(({ code }) => !code || /^import ['"]\./.test(code));
  const runsOnLoad = ({ code, text }: Line): boolean =>
    (EFFECT.test(code) || UNUSED.test(text)) && !isRegistry && !path.endsWith('.go');
  return [
    ...findPair(IMPORT, 'imports with side effects', (a, b) => [a, b].some(runsOnLoad) && areTogether(a, b)),
    ...findPair(ROUTE, 'routes that match one request', (a, b) => a.indent === b.indent && routesOverlap(a, b)),
    ...findPair(CASE, 'cases that can both match', (a, b) => areTogether(a, b) && casesOverlap(a, b)),
  ];
}

function routesOverlap(a: Line, b: Line): boolean {
  const [one, other] = [readRoute(a), readRoute(b)];
  const verbs = [one.verb, other.verb];
  if (one.verb !== other.verb && verbs.every((verb) => /^(get|post|put|patch|delete)$/.test(verb))) return false;
  const isVariable = (segment: string): boolean => /^[:{<*]/.test(segment);
  // Calls with one fixed address are requests, or the routes of two routers.
  if (![...one.segments, ...other.segments].some(isVariable)) return false;
  for (let index = 0; index < Math.max(one.segments.length, other.segments.length); index++) {
    const [left, right] = [one.segments[index], other.segments[index]];
    if (left === undefined || right === undefined) return false;
    if (/\*|\bpath[:}]/.test(left + right)) return true;
    if (left !== right && !isVariable(left) && !isVariable(right)) return false;
  }
  return true;
}

function readRoute({ code }: Line): { verb: string; segments: string[] } {
  const [, verb = '', address = ''] = ROUTE.exec(code) ?? [];
  return { verb: verb.toLowerCase(), segments: address.split('/').filter(Boolean) };
}

/** Only fixed labels with different values are sure not to. */
function casesOverlap(a: Line, b: Line): boolean {
  const [left, right] = [readLabels(a), readLabels(b)];
  return !left || !right || left.some((label) => right.includes(label));
}

function readLabels({ text }: Line): (string | number)[] | undefined {
  // A string is fixed whatever signs it holds.
  const bare = text.replace(/(["'])(.*?)\1/g, (_, __, inside) => inside.replace(/\W/g, '_'));
  const [, afterKeyword, numeric] = CASE.exec(bare) ?? [];
  const labels = (afterKeyword ?? numeric)?.split(/, ?| \| /);
  const isFixed = (label: string): boolean =>
    readNumber(label) !== undefined || /^[*.:]?\w*((\.|::)\w+)*( = .*)?;?$/.test(label);
  return labels?.every(isFixed) ? labels.map((label) => readNumber(label) ?? label) : undefined;
}
