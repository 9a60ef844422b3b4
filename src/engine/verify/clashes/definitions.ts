import { remember } from '../../remember.js';
import { type Line, readNames } from './read-lines.js';

// What introduces a name, going by the look of a line. The patterns serve all languages at once.

const NAME = String.raw`[\p{L}_][\p{L}\d_-]*`;
const matchAll = (pattern: string): RegExp => new RegExp(pattern.replaceAll('NAME', NAME), 'gu');

/** In each, the first group holds the names. These make a new variable, even if one of that name is in reach. */
const VARIABLES = [
  String.raw`\b(?:const|let|var|val|local|my|auto)\s+(?:mut\s+)?[$@]?(NAME|[{[(][^=]*[}\])](?=\s*=))`,
  '^(?:if |for )?((?:NAME, )*NAME) :=',
  String.raw`^(?!return|else|export|await|case)(?:[\w.<>[\]?]+ )+[*&]?(NAME) =(?![=>])`,
  String.raw`\bfor \(?((?:NAME, )*NAME)\)? in\b`,
  String.raw`(?<=[(,] ?[$*]*)(?<=\b(?:def|fn|fun|function)\b[^()]*\((?:[^()<[]*, )?[$*]*)(NAME)(?=\??[,:=)]| =)`,
].map(matchAll);

/** The modifiers and the type that come before a name in C, Java and C#. */
const TYPE = String.raw`^(?:(?:public|private|protected|internal|static|final|readonly|abstract|override|virtual|async|extern|inline|const|unsigned|struct) )*(?:void|int|long|bool|boolean|char|float|double|string|\w+_t|I?[A-Z][a-z][\w.]*(?:<[^=(]*>)?)[?[\]*&]* [*&]*`;
const ONLY_TYPE = new RegExp(`${TYPE}$`);

const OTHERS = [
  String.raw`${TYPE}(NAME)(?:\(|;$| \{ ?get\b| =>)`,
  String.raw`\b(?:def|fn|fun|func|function|class|struct|enum|interface|trait|type|typealias|module|macro|alias|define|ARG|ENV|AS|as)\s+(?:self\.|\([^)]*\) )?(NAME)`,
  String.raw`^(?:export |readonly |declare (?:-\w+ )?)?[$@]{0,2}((?:NAME, )*NAME)\s*[?:]?=(?![=>])`,
  String.raw`^(?:from \S+ )?import\s+(?:type\s+)?([\w\s,{}*]+?)(?: from .*)?$`,
  String.raw`^(?:import|use|using)\s+(?:static\s+)?[\w.:\\]+[.:\\](NAME);?$`,
  String.raw`^(?:import )?(NAME) "[\w./-]+"$`,
  String.raw`^(?:import )?"(?:[\w.-]+/)*(NAME)"$`,
  String.raw`^(NAME)\(\)\s*\{`,
  String.raw`\b(?:let!?|subject|set)\(:?(NAME)`,
].map(matchAll);

/** Keys and ids, which other lines can refer to. */
const LABELS = [
  String.raw`^(?:- )?["'$@.]?-{0,2}(NAME)["']?\??:(?![:/])`,
  String.raw`(?:\b(?:id|name)(?:="|: ["']?)|: &|@keyframes |@mixin )(NAME)(?=["'\s({]|$)`,
  String.raw`^\[(?:[\w-]+\.)*(NAME)\]$`,
  String.raw`^(?:[\w-]+\.)+(NAME) ?=`,
  String.raw`^<(?:[\w-]+\.)+(NAME)>`,
].map(matchAll);

function readMatches(patterns: RegExp[], code: string): string[] {
  const names: string[] = [];
  for (const pattern of patterns) {
    // `matchAll` would copy the pattern for each line, which takes longer than the search.
    for (let found = pattern.exec(code); found; found = pattern.exec(code)) names.push(...readNames(found[1] ?? ''));
  }
  return names;
}

export const readVariables = remember(({ code }: Line): string[] => readMatches(VARIABLES, code), new WeakMap());

/** The names that a line declares, imports or assigns to. */
export const readDefinitions = remember(
  (line: Line): string[] => [...readVariables(line), ...readMatches(OTHERS, line.code)],
  new WeakMap(),
);

export function readLabels({ code }: Line): string[] {
  return readMatches(LABELS, code);
}

/** The lines in reach of a line, going by indentation: those above it in its own block and in the blocks around that. */
export function listLinesInReach(lines: Line[], at: number): Line[] {
  const reached: Line[] = [];
  let indent = lines[at]?.indent ?? 0;
  let isInBrackets = false;
  for (const line of lines.slice(0, at).reverse()) {
    if (!line.code || (line.indent > indent && !isInBrackets)) continue;
    // The parameters of an earlier function, and the variables of an earlier loop, are its own.
    const isClosed = line.indent === indent && !isInBrackets && reached.at(-1)?.code !== '{';
    if (isClosed && (isFunctionHead(line) || /^for\b/.test(line.code))) continue;
    reached.push(line);
    if (line.indent > indent) continue;
    indent = line.indent;
    // Parameters and patterns may be spread over deeper lines, which such a line closes.
    isInBrackets = /^[)}\]].*([{:]$|=)/.test(line.code) && !/^\} ?(else|catch|finally)/.test(line.code);
  }
  return reached;
}

export function isFunctionHead({ code }: Line): boolean {
  return /\b(def|fn|fun|func|function)\b[^=]*\(/.test(code);
}

/** Whether a name that follows this start of a line is being declared. */
export function isType(code: string): boolean {
  return ONLY_TYPE.test(code);
}

export function defines(line: Line, name: string): boolean {
  return line.code.includes(name) && readDefinitions(line).includes(name);
}
