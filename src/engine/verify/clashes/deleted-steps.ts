import type { Edit } from '../../lines/align.js';
import type { Changer } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import type { Comparison } from './comparison.js';
import { readDefinitions, readLabels } from './definitions.js';
import { type Line, splitAround } from './read-lines.js';

const CONTROL = /^(if|unless|for|foreach|while|guard|try|with|assert|defer|delete|del)\b/;
/** Imports, tests, markup, items of a list, and the heads of methods. */
const NO_STEP =
  /^(import|from|use|using|export|mod|pub|case|gem|it|test\(|describe|context)\b|^require( |_|\(['"])|^[^\w$@[]|,$|^[^=]*\)[^()=]*\{$/;
/** `n++;`, `*p += 1;`, `p = NULL;` and `DELETE FROM users;`. Where statements end in semicolons, these declare nothing. */
const CHANGE = /^([*@]?[\w.>[\]-]+(\+\+|--| [-+*|&]?= .*)|(DELETE|UPDATE|INSERT|TRUNCATE|LOCK|REVOKE|GRANT) .*);$/;
/** In these files a statement needs no brackets. */
const COMMANDS = /\.((ba|z)?sh|rb|rake|ps1|mk)$|(^|\/)[^./]+$/;

/** Each side deleted one of two neighbouring statements. Each may have counted on the one that it kept. */
export function findDeletedSteps({ kind, path, lines, merged, edits, locate }: Comparison): Clash[] {
  if (kind === 'prose') return [];
  const { base } = lines;
  const readFirst = ({ start, end }: Edit): Line | undefined => base.slice(start, end).find(({ code }) => code);
  const listDeletions = (side: Changer): Edit[] =>
    edits[side].filter((edit) => {
      const first = readFirst(edit);
      if (!first || lines[side].slice(edit.from, edit.to).some(({ code }) => code)) return false;
      // A statement that is still there as often was only moved.
      return (
        (kind === 'code' ? isStep(first, path) : isJobStep(first, path)) && count(merged, first) < count(base, first)
      );
    });
  const areNeighbours = (a: Edit, b: Edit): boolean => {
    const between = base.slice(Math.min(a.end, b.end), Math.max(a.start, b.start));
    const [one, other] = [readFirst(a), readFirst(b)];
    return one !== other && one?.indent === other?.indent && !between.some(({ code }) => code);
  };
  const theirs = listDeletions('theirs');
  const mine = listDeletions('ours').find((own) => theirs.some((other) => areNeighbours(own, other)));
  if (!mine) return [];
  const above = merged.findLastIndex((_, at) => (locate('ours', at) ?? mine.from) < mine.from);
  return [{ line: above + 2, message: 'loses two neighbouring statements, of which each side kept one' }];
}

/** A line that does something. One that only declares a name is not missed unless the name is used. */
function isStep(line: Line, path: string): boolean {
  const { code } = line;
  if (CONTROL.test(code) || CHANGE.test(code)) return true;
  if (NO_STEP.test(code) || readLabels(line).length > 0) return false;
  // `name = escape(name)` declares nothing new.
  if (readDefinitions(line).some((name) => splitAround(code, name).length < 2)) return false;
  return COMMANDS.test(path) || /^@\w+$|\(| = /.test(code);
}

function isJobStep({ text }: Line, path: string): boolean {
  return /^- (run|uses):/.test(text) || (text.startsWith('- name:') && path.includes('.github/workflows/'));
}

function count(lines: Line[], { text }: Line): number {
  return lines.filter((line) => line.text === text).length;
}
