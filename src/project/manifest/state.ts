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

/** What the fork has taken from one upstream. */
export interface RemoteRecord {
  /**
   * The upstream commit last taken. `branch` is set when it was on the branch that the fork follows, and `remote` when
   * the first record's commit came from another remote than the usual one, such as a mirror.
   */
  upstream?: { commit: string; branch?: string; tag?: string; remote?: string };
  picks?: FeatureRecord[];
  skips?: FeatureRecord[];
  /** The template version that hops have brought the fork's own files to. A merge alone never moves it. */
  hops?: { version: string };
  /** Paths left out of an upgrade, each with the upstream commit whose version the fork still has. */
  deferred?: Record<string, string>;
}

/**
 * `.forkline/state.json`: what the fork has taken. The first upstream's record is at the top, and each further one's
 * under `remotes`. Keys that this release does not know are kept.
 */
export interface State extends RemoteRecord {
  version: number;
  remotes?: Record<string, RemoteRecord>;
  skills?: Record<string, SkillRecord>;
  /** An upgrade was reverted: git's history has `commits`, but the files are as they were at the fork's `before`. */
  rolledBack?: { before: string; commits: string[] };
  /** In memory only: the record at the top is this further remote's, and the first upstream's waits here. */
  focus?: { remote: string; first: RemoteRecord };
  /** In memory only: this remote's template has a folder to itself, so the others' commits say nothing about its base. */
  apart?: string;
}

/** Moves a further remote's record to the top, so that code which plans an upgrade need not know whose it is. */
export function focusOn(state: State, remote: string | undefined): State {
  if (remote === undefined) return state;
  const [first, shared] = splitRecord(state);
  const { [remote]: own, ...remotes } = state.remotes ?? {};
  return { ...shared, ...splitRecord({ ...own, version: state.version })[0], remotes, focus: { remote, first } };
}

/** The reverse of `focusOn`. */
function removeFocus({ focus, apart: _, ...state }: State): State {
  if (!focus) return state;
  const [own, { version, ...shared }] = splitRecord(state);
  const remotes = Object.entries({ ...state.remotes, [focus.remote]: dropEmpty(own) });
  remotes.sort(([a], [b]) => (a < b ? -1 : 1));
  return { version, ...focus.first, ...shared, remotes: dropEmpty(Object.fromEntries(remotes)) };
}

function splitRecord({ upstream, picks, skips, hops, deferred, ...shared }: State): [RemoteRecord, State] {
  return [{ upstream, picks, skips, hops, deferred }, shared];
}

/** Every upstream's record, starting with the one at the top. */
export function listRecords(state: State): RemoteRecord[] {
  return [state, ...(state.focus ? [state.focus.first] : []), ...Object.values(state.remotes ?? {})];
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
  if ('focus' in state || 'apart' in state || !listRecords(state).every(hasValidRecords))
    throw refuse('bad-state', `${STATE_FILE} has a damaged record.`, restore);
  return state;
}

function hasValidRecords({ hops, picks = [], skips = [] }: RemoteRecord): boolean {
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
function listCommitIds(state: State): unknown[] | undefined {
  const { skills = {}, rolledBack } = state;
  const listOwn = ({ upstream, picks = [], skips = [], deferred = {} }: RemoteRecord): unknown[] => [
    ...(upstream ? [upstream.commit] : []),
    ...[...picks, ...skips].flatMap((feature) => [feature.from, feature.to]),
    ...Object.values(deferred),
  ];
  try {
    return [
      ...listRecords(state).flatMap(listOwn),
      ...Object.values(skills).flatMap((skill) => [skill.commit, ...(skill.bases ?? [])]),
      ...(rolledBack ? [rolledBack.before, ...rolledBack.commits] : []),
    ];
  } catch {
    return undefined;
  }
}

/** Holds no date, so the same merge always gives the same file. Empty lists are left out. */
export function serialiseState(state: State): Buffer {
  return Buffer.from(`${JSON.stringify(dropEmpty(removeFocus(state)), null, 2)}\n`);
}

function dropEmpty<Settings extends object>(settings: Settings): Settings {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0);
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => !isEmpty(value))) as Settings;
}
