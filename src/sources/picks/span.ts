import { type Base, describeMissingBase, findBase } from '../../plan/base.js';
import type { State } from '../../project/manifest/state.js';
import { fetchIfReachable } from '../../project/offline.js';
import type { Project } from '../../project/project.js';
import { readRemoteState } from '../../project/remote-state.js';
import { resolveTarget, type Target } from '../../project/upstream.js';

/** The fork, the upstream commit to take, and the base between them. */
export interface Span {
  /** The fork's commit. */
  ours: string;
  /** The committed state, or the one that `init` wrote if that is not committed yet. */
  state: State;
  base: Base;
  target: Target;
}

export interface SpanOptions {
  /** A branch, tag or commit of upstream's. Default: what `upgrade` would take. */
  to?: string;
  /** Default: true. */
  fetch?: boolean;
}

export async function findSpan(project: Project, ours: string, options: SpanOptions): Promise<Span> {
  return measureSpan(project, ours, await resolveTarget(project, { to: options.to, fetched: options.fetch !== false }));
}

export async function measureSpan(project: Project, ours: string, target: Target): Promise<Span> {
  const { repo } = project;
  const state = await readRemoteState(project, ours);
  const base = await findBase(repo, ours, target.commit, state);
  if (!base) throw describeMissingBase(repo, target.label, state);
  return { ours, state: base.uncommitted ?? state, base, target };
}

/** Fetches first. Offline, it goes on with what was fetched before, and adds a notice to the project's. */
export async function fetchSpan(project: Project, ours: string, options: SpanOptions): Promise<Span> {
  if (options.fetch !== false) await fetchIfReachable(project);
  return findSpan(project, ours, options);
}
