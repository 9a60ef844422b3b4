import type { Sides } from '../../../engine/types.js';
import type { Move, Party } from '../../../report/conflicts/types.js';
import { mapInBatches } from '../../../system/batches.js';
import { readText } from '../../../system/git/read-text.js';
import type { Change } from '../../../system/git/trees.js';
import type { StoppedMerge } from '../open-conflict.js';
import { countLines, hasWords, listLines, listLinesNotIn } from './lines.js';

/** Code counts as moved when this share of its lines is gone, and this share of those turns up in one file. */
const ENOUGH = 0.5;
/** Less text than this could turn up elsewhere by chance. */
const FEWEST_CHARACTERS = 40;

export interface FoundMove extends Move {
  /** How much of the code is in the new place, from 0 to 1. */
  share: number;
}

/** Many files have the same imports and the same short lines. */
export function isDistinctive(line: string): boolean {
  return line.length >= 8 && hasWords(line) && !/^(import|use|using|from)\s|^\} from\s/.test(line);
}

/** Code moves between files of one language. */
function languageOf(path: string): string {
  return /\.([cm]?[jt]sx?|vue|svelte)$/.test(path) ? 'script' : (/\.\w+$/.exec(path)?.[0] ?? '');
}

/** Finds where code went. What each side added to its files is read once, and only when something is missing. */
export class MoveFinder {
  private readonly merge: StoppedMerge;
  private readonly gains = new Map<string, Promise<Map<string, string[]>>>();

  constructor(merge: StoppedMerge) {
    this.merge = merge;
  }

  /** `part` is a hunk of `file`, or all of it. */
  async find(path: string, part: Sides<string>, file: Sides<string>): Promise<FoundMove | undefined> {
    const lines = new Set(listLines(part.base).filter(isDistinctive));
    for (const by of ['theirs', 'ours'] as const) {
      const gone = [...new Set(listLinesNotIn(part.base, part[by]).filter(isDistinctive))];
      if (gone.join('').length < FEWEST_CHARACTERS || gone.length < ENOUGH * lines.size) continue;
      const gains = await this.readGains(by, languageOf(path));
      const [before, after] = [countLines(file.base), countLines(file[by])];
      const found = new Map<string, number>();
      for (const line of gone) {
        const isStillInFile = (after.get(line) ?? 0) >= (before.get(line) ?? 1);
        const places = [...(isStillInFile ? [path] : []), ...(gains.get(line) ?? []).filter((one) => one !== path)];
        for (const place of places) found.set(place, (found.get(place) ?? 0) + 1);
      }
      const [best, second] = [...found].sort((a, b) => b[1] - a[1]);
      if (best && best[1] >= ENOUGH * gone.length && best[1] !== second?.[1])
        return { by, to: best[0], share: best[1] / lines.size };
    }
    return undefined;
  }

  /** For each line that one side added, the files that gained it. */
  private readGains(party: Party, language: string): Promise<Map<string, string[]>> {
    const key = `${party} ${language}`;
    const gains = this.gains.get(key) ?? this.collectGains(party, language);
    this.gains.set(key, gains);
    return gains;
  }

  private async collectGains(party: Party, language: string): Promise<Map<string, string[]>> {
    const { checkout, plan } = this.merge;
    const changes: Change[] =
      party === 'ours' ? plan.forkChanges : plan.files.map(({ base, theirs }) => ({ from: base, to: theirs }));
    const movedTo = new Map(plan.files.flatMap((file) => (file[party] ? [[file[party].path, file.path]] : [])));
    const gains = new Map<string, string[]>();
    await mapInBatches(changes, async ({ from, to }) => {
      if (!to || to.oid === from?.oid || languageOf(to.path) !== language) return;
      const [before, after] = await Promise.all([readText(checkout, from), readText(checkout, to)]);
      for (const line of new Set(listLinesNotIn(after, before))) {
        const places = gains.get(line) ?? [];
        places.push(movedTo.get(to.path) ?? to.path);
        gains.set(line, places);
      }
    });
    return gains;
  }
}
