import { CHANGERS, type Changer, otherSide } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import { type Addition, type Comparison, listOwnLines, SIDE_NAMES } from './comparison.js';
import { defines, isFunctionHead, listLinesInReach, readDefinitions, readVariables } from './definitions.js';
import { findBlock, type Line, readNames, splitAround } from './read-lines.js';

const ASSIGNS = /^\s*(\+\+|--|([-+*/%|&^]|\?\?|\|\||&&)?=(?![=>]))/;
/** In these languages a variable hides an outer one in all of its block, even above its own line. */
const HOISTS = /\.([cm]?[jt]sx?|vue|svelte|py|cs)$/;

/** One side wrote a use of a variable that the other side took out of reach, hid behind another, or made constant. */
export function findChangedVariables(comparison: Comparison): Clash[] {
  if (comparison.kind !== 'code') return [];
  const { lines, edits, checkClock } = comparison;
  return CHANGERS.flatMap((user) => {
    const changer = otherSide(user);
    const changed = edits[changer].flatMap(({ start, end, from, to }) => [
      ...lines.base.slice(start, end),
      ...lines[changer].slice(from, to),
    ]);
    const suspects = new Set(changed.flatMap(readDefinitions));
    return listOwnLines(comparison, user).flatMap((line) =>
      [...new Set(readNames(line.code))].flatMap((name) => {
        if (!suspects.has(name) || name === '_' || !usesVariable(line, name)) return [];
        checkClock();
        const change = describeChange(comparison, user, line, name);
        return change
          ? { name, line: line.at + 1, message: `uses "${name}", which ${SIDE_NAMES[changer]} ${change}` }
          : [];
      }),
    );
  });
}

function usesVariable(line: Line, name: string): boolean {
  if (readVariables(line).includes(name)) return false;
  return splitAround(line.code, name).some(
    ({ before, after }) => !/([^.]\.|['"/]|->)$/.test(before) && !/^\??:/.test(after),
  );
}

function describeChange(comparison: Comparison, user: Changer, use: Addition, name: string): string | undefined {
  const { lines, merged, path } = comparison;
  const meant = findDefinition(listLinesInReach(lines[user], comparison.locate(user, use.at) ?? 0), name);
  if (!meant) return undefined;
  const reached = listLinesInReach(merged, use.at);
  const found = findDefinition(reached, name);
  const assigns = splitAround(use.code, name).some(({ after }) => ASSIGNS.test(after));
  if (!found) return assigns || isMentioned(comparison, user, use, name, meant.indent) ? undefined : 'removed';
  if (assigns && isConstant(found, path) && !isConstant(meant, path)) return 'made constant';

  const outer = reached.find((line) => line.text === meant.text);
  if (!outer) return undefined;
  const [, end] = findBlock(merged, use.at, use.indent);
  const below = HOISTS.test(path) ? merged.slice(use.at + 1, end).filter(({ indent }) => indent === use.indent) : [];
  const hides = (line: Line): boolean =>
    (line.indent > outer.indent || (line.indent < use.indent && isFunctionHead(line))) &&
    (readVariables(line).includes(name) ||
      (outer.indent === 0 && /\.(py|rb)$/.test(path) && !isFunctionHead(outer) && defines(line, name))) &&
    !lines[user].some(({ text }) => text === line.text) &&
    !line.code.endsWith(',');
  const isHidden = [...reached.slice(0, reached.indexOf(outer)), ...below].some(
    (line) => line.code.includes(name) && hides(line),
  );
  return isHidden ? 'hid behind another variable of that name' : undefined;
}

/** The nearest declaration or parameter, or else the nearest assignment. */
function findDefinition(reached: Line[], name: string): Line | undefined {
  const mentions = reached.filter(({ code }) => splitAround(code, name).length > 0);
  const isParameter = ({ code }: Line): boolean => code.startsWith(name) && /^(\??:|,|$)/.test(code.slice(name.length));
  return (
    mentions.find((line) => readVariables(line).includes(name) || isFunctionHead(line) || isParameter(line)) ??
    mentions.find((line) => defines(line, name) && !line.code.endsWith(','))
  );
}

/** A definition may have a form that we do not know. The other side then still has the name nearby. */
function isMentioned(comparison: Comparison, user: Changer, use: Addition, name: string, indent: number): boolean {
  const { merged, added } = comparison;
  const own = new Set(added[user].map(({ at }) => merged[at]));
  const nearby = [...merged.slice(...findBlock(merged, use.at, indent)), ...listLinesInReach(merged, use.at)];
  return (
    nearby.some((line) => splitAround(line.code, name).length > 0 && (!own.has(line) || defines(line, name))) ||
    merged.some((line) => line.indent < indent && defines(line, name))
  );
}

function isConstant({ code }: Line, path: string): boolean {
  if (/\.(rs|swift)$/.test(path) && /^let (?!mut\b)/.test(code)) return true;
  return /^[^=]*\b(const|final|Final|val|readonly|constexpr)\b|^(declare|local) -r/.test(code);
}
