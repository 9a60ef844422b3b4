import { listTakenCommits } from '../../plan/base.js';
import type { Project } from '../../project/project.js';
import { listReleases } from '../../project/releases.js';
import { resolveTarget } from '../../project/upstream.js';
import type { Update } from '../../report/insight/types.js';
import { listHopSteps } from '../../sources/hops/steps.js';
import { findSpan, type Span } from '../../sources/picks/span.js';
import { readSkills } from '../../sources/skills/survey.js';
import { countCommits, listRefs } from '../../system/git/history.js';
import { tagPrefix } from '../../system/git/remote.js';
import { quoteForShell } from '../../system/text/words.js';

/** New releases or commits. If there are none, the files and hops that the last update left out. */
export async function findUpstreamUpdates(
  project: Project,
  ours: string,
  options: { commits?: boolean },
): Promise<Update[]> {
  const { upstream } = project;
  const span = await findSpan(await followWhatExists(project), ours, { fetch: false });
  const { state, base, target } = span;
  const news = await findNews(project, span, options);
  if (news.length > 0) return news;
  const hops = await listHopSteps(project, { ours, target }, {});
  const common = { name: upstream.remote, current: null, command: 'forkline upgrade' };
  const remains: Update[] = [
    { ...common, kind: 'left-out', latest: base.commit, count: Object.keys(state.deferred ?? {}).length },
    { ...common, kind: 'hops', latest: hops.at(-1)?.to ?? '', count: hops.length },
  ];
  return remains.filter(({ count }) => count);
}

/** A fork that tracks tags follows the branch until upstream has a stable release. */
async function followWhatExists(project: Project): Promise<Project> {
  if (project.manifest.track !== 'tags' || (await listReleases(project)).some(({ stable }) => stable)) return project;
  return { ...project, manifest: { ...project.manifest, track: 'branch' } };
}

/** New stable releases; new commits when asked for, or when upstream makes no releases. */
async function findNews(project: Project, { ours, state }: Span, options: { commits?: boolean }): Promise<Update[]> {
  const { repo, manifest, upstream } = project;
  const taken = await listTakenCommits(repo, ours, state);
  const releases = (options.commits ?? manifest.outdated?.commits) ? [] : await listReleases(project);
  const tracksTags = manifest.track === 'tags';
  if (!releases.some(({ stable }) => stable)) {
    const onBranch: Project = { ...project, manifest: { ...manifest, track: 'branch' } };
    const { commit, label, branch = '' } = await resolveTarget(onBranch, { fetched: false });
    const count = await countCommits(repo, commit, taken);
    const command = `forkline upgrade${tracksTags ? ` --to ${quoteForShell(branch)}` : ''}`;
    const current = state.upstream?.commit ?? null;
    return count > 0 ? [{ kind: 'commits', name: label, current, latest: commit, count, command }] : [];
  }

  const merged = await listRefs(repo, [tagPrefix(upstream.remote)], ...taken.map((oid) => `--merged=${oid}`));
  const held = new Set(merged.map(({ commit }) => commit));
  const position = releases.findLastIndex(({ commit }) => held.has(commit));
  const newer = releases.slice(position + 1).filter(({ stable }) => stable);
  const latest = newer.at(-1)?.tag;
  if (!latest) return [];
  const command = `forkline upgrade${tracksTags ? '' : ` --to ${quoteForShell(latest)}`}`;
  const current = releases[position]?.tag ?? null;
  return [{ kind: 'release', name: upstream.remote, current, latest, count: newer.length, command }];
}

export async function findSkillUpdates(project: Project, ours: string): Promise<Update[]> {
  const skills = (await readSkills(project, ours)).filter(({ state }) => state === 'outdated');
  return skills.map(({ name, installed, commit, newCommits }) => ({
    kind: 'skill',
    name,
    current: installed?.commit ?? null,
    latest: commit,
    count: newCommits,
    command: `forkline skills update ${name.startsWith('-') ? '-- ' : ''}${quoteForShell(name)}`,
  }));
}
