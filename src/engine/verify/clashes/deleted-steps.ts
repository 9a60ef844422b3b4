import type { Edit } from '../../lines/align.js';
import type { Changer } from '../../lines/regions.js';
import type { Clash } from '../../types.js';
import type { Comparison } from './comparison.js';
import { readDefinitions, readLabels } from './definitions.js';
import type { Line } from './read-lines.js';

const NO_STEP =
  /^(import|from|use|using|require|export|mod|pub|case|gem|(it|test|describe|context)[ (.])\b|^[^\w$@[]|^@?\w+=/;

/** Each side deleted one of two neighbouring statements. Each may have counted on the one that it kept. */
export function findDeletedSteps({ kind, lines, merged, edits, locate }: Comparison): Clash[] {
  if (kind !== 'code') return [];
  const { base } = lines;
  const readFirst = ({ start, end }: Edit): Line | undefined => base.slice(start, end).find(({ code }) => code);
  const listDeletions = (side: Changer): Edit[] =>
    edits[side].filter((edit) => !lines[side].slice(edit.from, edit.to).some(({ code }) => code) && isStep(edit));
  const isStep = (edit: Edit): boolean => {
    const first = readFirst(edit);
    if (!first || NO_STEP.test(first.code) || /,$|^\w+$/.test(first.code.replace(/^[a-z]+_\w+$/, '$&()'))) return false;
    if (readDefinitions(first).length + readLabels(first).length > 0 && !/^if\b/.test(first.code)) return false;
    return count(merged, first) < count(base, first);
  };
  const theirs = listDeletions('theirs');
  return listDeletions('ours').flatMap((mine) => {
    const isNeighbour = (other: Edit): boolean => {
      const [upper, lower] = mine.start < other.start ? [mine, other] : [other, mine];
      const [from, to] = upper.end <= lower.start ? [upper.end, lower.start] : [lower.start, upper.end];
      const isApart = readFirst(mine) !== readFirst(other) && readFirst(mine)?.indent === readFirst(other)?.indent;
      return isApart && !base.slice(from, to).some(({ code }) => code);
    };
    if (!theirs.some(isNeighbour)) return [];
    const at = merged.findLastIndex((_, index) => (locate('ours', index) ?? mine.from) < mine.from) + 1;
    return { line: at + 1, message: 'loses two neighbouring statements, of which each side kept one' };
  });
}

function count(lines: Line[], { text }: Line): number {
  return lines.filter((line) => line.text === text).length;
}
