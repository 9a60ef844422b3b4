import { findMergeProblems } from '../../../engine/index.js';
import type { Sides } from '../../../engine/types.js';
import { asSentence } from '../../../report/conflicts/outline.js';
import type { ConflictChoice, Party } from '../../../report/conflicts/types.js';
import { decodeText } from '../../../system/text/decode.js';
import { listSome } from '../../../system/text/words.js';
import type { FoundMove } from './find-move.js';
import { listLinesNotIn } from './lines.js';
import { listMissingNames } from './names.js';
import { reapplyEdit } from './reapply-edit.js';
import type { ConflictSource } from './source.js';

/** Making the edit again is suggested only when this much of the code is unchanged in its new place. */
const MOSTLY_INTACT = 0.6;

export interface MoveAdvice {
  note: string;
  choice?: ConflictChoice;
  /** Set when the choice is worth suggesting. */
  why?: string;
}

export interface MovedPart {
  path: string;
  /** A hunk, or the whole file. */
  part: Sides<string>;
  file: Sides<string>;
  /** For a hunk: its file with the hunk given to the side that moved it. */
  withoutHunk?: string;
}

export function otherParty(party: Party): Party {
  return party === 'ours' ? 'theirs' : 'ours';
}

/** Says where the code went, and offers to make the other side's edit there if it still fits. */
export async function explainMove(source: ConflictSource, found: FoundMove, moved: MovedPart): Promise<MoveAdvice> {
  const { by, to, share } = found;
  const { path, part, file } = moved;
  const [mover, edit] = by === 'theirs' ? ['Upstream', 'your edit'] : ['You', "upstream's edit"];
  const code = share < MOSTLY_INTACT ? 'some of this code' : 'this code';
  // Inside one file the code may not have moved at all: the merge may only have lined the versions up badly.
  const note =
    to === path
      ? `${by === 'ours' ? 'Your' : "Upstream's"} version has ${code} elsewhere in the file.`
      : `${mover} moved ${code} to ${to}.`;
  const destination = to === path ? moved.withoutHunk : await readDestination(source, to);
  const change = { before: part.base, after: part[otherParty(by)] };
  const result = destination && reapplyEdit(change, destination);
  if (!destination || !result || (await breaks(to, destination, result)))
    return { note: `${note} ${asSentence(`${edit} no longer fits there`)}` };
  if (result === destination) return { note: `${note} It already has ${edit} there.` };

  const choice = { name: 'moved', effect: `follow the move, and make ${edit} there`, move: { by, to } };
  const added = listLinesNotIn(change.after, change.before);
  const missing = listMissingNames(to, added, {
    home: file[otherParty(by)],
    own: added.join('\n'),
    elsewhere: destination,
  });
  if (missing.length > 0) return { note: `${note} That file lacks ${listSome(missing)}, which ${edit} uses.`, choice };
  return {
    note,
    choice,
    why: share >= MOSTLY_INTACT ? `The code moved, and ${edit} fits in the new place.` : undefined,
  };
}

/** Undefined for a file whose whole fate is still open, since answering that would undo the edit. */
async function readDestination(source: ConflictSource, path: string): Promise<string | undefined> {
  const { stages } = source.plan;
  const sides = stages.filter((stage) => stage.path === path && stage.stage > 1);
  const content = sides.length === 1 ? undefined : await source.read(path);
  return content && decodeText(content)?.text;
}

async function breaks(path: string, before: string, after: string): Promise<boolean> {
  const version = Buffer.from(before);
  const input = { path, base: version, ours: version, theirs: version };
  return (await findMergeProblems(input, Buffer.from(after))).length > 0;
}
