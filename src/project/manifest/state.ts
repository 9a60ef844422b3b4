import { refuse } from '../../system/errors.js';
import { decodeText } from '../../system/text/decode.js';
import { isRecord } from '../../system/text/is-record.js';
import { isObjectId } from '../../system/text/object-id.js';
import { STATE_FILE } from './own-files.js';

export const STATE_VERSION = 1;

export interface SkillRecord {
  /** The commit of the skill branch that was last taken. */
  commit: string;
  remote: string;
  /** Taken out again: its commits are in the history, but its changes are not in the files. */
  removed?: boolean;
  /** For a removed skill: the commits that hold everything of `commit` but the skill itself. */
  bases?: string[];
}

/** One upstream change, `from` one commit `to` another. */
export interface FeatureRecord {
  id: string;
  from: string;
  to: string;
  title?: string;
  /** For a pick: upstream's paths that it left as they were. */
  without?: string[];
}

/** `.forkline/state.json`: what the fork has taken. Keys that this release does not know are kept. */
export interface State {
  version: number;
  /** The upstream commit last taken. `branch` is set when it was on the branch that the fork follows. */
  upstream?: { commit: string; branch?: string; tag?: string };
  skills?: Record<string, SkillRecord>;
  picks?: FeatureRecord[];
  skips?: FeatureRecord[];
  /** The template version that hops have brought the fork's own files to. A merge alone never moves it. */
  hops?: { version: string };
  /** Paths left out of an upgrade, each with the upstream commit whose version the fork still has. */
  deferred?: Record<string, string>;
  /** A promotion was reverted: git's history has `commits`, but the files are as they were at the fork's `before`. */
  rolledBack?: { before: string; commits: string[] };
}

export function parseState(content: Uint8Array | undefined): State {
  if (!content) return { version: STATE_VERSION };
  const restore = `Restore it from an earlier commit: git log -- ${STATE_FILE}`;
  const state = parseLeniently(content);
  if (!state) throw refuse('bad-state', `${STATE_FILE} is not a forkline state file.`, restore);
  if (state.version > STATE_VERSION) {
    throw refuse(
      'state-too-new',
      `${STATE_FILE} has version ${state.version}, from a newer forkline.`,
      'Update forkline.',
    );
  }
  // These are passed to git as arguments, so anything but a commit id could be taken for an option.
  if (!listCommitIds(state)?.every((id) => isObjectId(String(id)))) {
    throw refuse('bad-state', `${STATE_FILE} holds something other than a whole commit id.`, restore);
  }
  if (!hasValidRecords(state)) throw refuse('bad-state', `${STATE_FILE} has a damaged record.`, restore);
  return state;
}

function hasValidRecords({ hops, picks = [], skips = [] }: State): boolean {
  const isValid = ({ id, without = [] }: FeatureRecord): boolean =>
    typeof id === 'string' && Array.isArray(without) && without.every((path) => typeof path === 'string');
  return (hops === undefined || typeof hops?.version === 'string') && [...picks, ...skips].every(isValid);
}

function parseLeniently(content: Uint8Array): State | undefined {
  try {
    const data: unknown = JSON.parse(decodeText(content)?.text ?? '');
    return isRecord(data) && typeof data.version === 'number' ? (data as unknown as State) : undefined;
  } catch {
    return undefined;
  }
}

/** Undefined when a key has the wrong shape. */
function listCommitIds({
  upstream,
  skills = {},
  picks = [],
  skips = [],
  deferred = {},
  rolledBack,
}: State): unknown[] | undefined {
  try {
    return [
      ...(upstream ? [upstream.commit] : []),
      ...Object.values(skills).flatMap((skill) => [skill.commit, ...(skill.bases ?? [])]),
      ...[...picks, ...skips].flatMap((feature) => [feature.from, feature.to]),
      ...Object.values(deferred),
      ...(rolledBack ? [rolledBack.before, ...rolledBack.commits] : []),
    ];
  } catch {
    return undefined;
  }
}

/** Holds no date, so the same merge always gives the same file. Empty lists are left out. */
export function serialiseState(state: State): Buffer {
  const isEmpty = (value: unknown): boolean => typeof value === 'object' && Object.keys(value ?? {}).length === 0;
  const entries = Object.entries(state).filter(([, value]) => !isEmpty(value));
  return Buffer.from(`${JSON.stringify(Object.fromEntries(entries), null, 2)}\n`);
}
