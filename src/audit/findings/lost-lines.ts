import { isNamedManifest, isOwnFile } from '../../project/manifest/own-files.js';
import { mapInBatches } from '../../system/batches.js';
import { mergesByLines } from '../../system/git/merge-tree.js';
import { readText } from '../../system/git/read-text.js';
import type { Change, Entry } from '../../system/git/trees.js';
import { isLockfile } from '../../system/packages/lockfiles.js';
import { count } from '../../system/text/words.js';
import { followChanges, type Observation, type Subject } from './subject.js';

/** Files edited by hand that are searched for lines which were moved rather than lost. */
const MOST_DESTINATIONS = 200;

const toLines = (text: string): string[] => text.split('\n').map((line) => line.trim());
const toWords = (text: string): string[] => text.match(/[\p{L}\p{N}_$]+/gu) ?? [];
/** Formatters change these, and nothing is lost by it. */
const squeeze = (text: string): string => text.replace(/[\s,;'"`()]+/g, '');

/** The lines of `lines` beyond those of `others`, repeats counted. */
function subtract(lines: string[], others: string[]): string[] {
  const left = new Map<string, number>();
  for (const line of others) left.set(line, (left.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const remaining = left.get(line) ?? 0;
    left.set(line, remaining - 1);
    return remaining <= 0;
  });
}

/** The lines that the fork added and the result lacks. One that was reformatted, or combined with upstream's edit, is not lost. */
export function listLostLines(texts: { base: string; ours: string; result: string }): string[] {
  const base = toLines(texts.base);
  const ours = toLines(texts.ours);
  const result = toLines(texts.result);
  const kept = new Set(result);
  const missing = subtract(ours, base).filter((line) => !kept.has(line));
  if (missing.length === 0) return [];
  const replaced = new Set(toWords(subtract(base, ours).join(' ')));
  const rewritten = subtract(result, ours).map((line) => new Set(toWords(line)));
  const squeezed = squeeze(texts.result);
  return missing.filter((line) => {
    const words = toWords(line);
    const own = words.filter((word) => !replaced.has(word));
    const isCombined = (other: Set<string>): boolean =>
      own.every((word) => other.has(word)) && words.filter((word) => other.has(word)).length * 2 > words.length;
    return own.length > 0 && !squeezed.includes(squeeze(line)) && !rewritten.some(isCombined);
  });
}

/** Lines that the fork added since the base, and that are gone with no rule to explain it. */
export async function findLostLines(subject: Subject): Promise<Observation[]> {
  const { repo, manifest, plan, changes, edits, unresolved, editedLater } = subject;
  const follow = followChanges(changes);
  const planned = new Map(plan.files.flatMap((file) => (file.ours ? [[file.ours.path, file] as const] : [])));
  const conflicts = new Set(plan.conflicts);
  const losslessOutcomes = (await mergesByLines(repo)) ? ['settled', 'merged'] : ['settled'];

  const isSuspect = (change: Change): change is Change & { to: Entry } => {
    const ours = change.to;
    if (!ours || ours.oid === change.from?.oid || isLockfile(ours.path)) return false;
    if (isOwnFile(ours.path) || isNamedManifest(manifest, ours.path)) return false;
    const [file, final] = [planned.get(ours.path), follow(ours)];
    const path = file?.path ?? ours.path;
    if (final?.oid === ours.oid || unresolved.has(path) || file?.outcome === 'overwritten') return false;
    // A clean line merge has every line that a side added. The engine verifies its own results token by token, and
    // itself reports a dependency whose version it raised.
    if (final && file?.inspected?.oid === final.oid && losslessOutcomes.includes(file.outcome)) return false;
    return conflicts.has(path) || !editedLater.has(path);
  };

  let elsewhere: Promise<string> | undefined;
  const readEdited = async (): Promise<string> => {
    const texts = await mapInBatches(edits.slice(0, MOST_DESTINATIONS), async ({ from, to }) =>
      subtract(toLines(await readText(repo, to)), toLines(await readText(repo, from))).join(''),
    );
    return squeeze(texts.join(''));
  };

  const found = await mapInBatches(plan.forkChanges.filter(isSuspect), async ({ from, to }): Promise<Observation[]> => {
    const final = follow(to);
    const [base, ours, result] = await Promise.all([readText(repo, from), readText(repo, to), readText(repo, final)]);
    if (!ours) return [{ kind: 'lost-lines', path: to.path, message: 'your version of this file is gone' }];
    let lost = listLostLines({ base, ours, result });
    if (lost.length === 0) return [];
    elsewhere ??= readEdited();
    const moved = await elsewhere;
    lost = lost.filter((line) => !moved.includes(squeeze(line)));
    const shown = lost.slice(0, 3).map((line) => `\n  - ${line.slice(0, 120)}`);
    const message = `${count(lost.length, 'line that you added is', 'lines that you added are')} gone:${shown.join('')}`;
    return lost.length > 0 ? [{ kind: 'lost-lines', path: (final ?? to).path, message }] : [];
  });
  return found.flat();
}
