import { findFurtherTemplate } from '../../project/folder.js';
import type { SkillRecord, State } from '../../project/manifest/state.js';
import type { Project } from '../../project/project.js';
import { listSkillSources } from '../../project/remotes.js';
import { ForklineError, refuse } from '../../system/errors.js';
import { hasCommit, isAncestor, listRefs } from '../../system/git/history.js';
import { addRemote, branchPrefix, fetchRemote, readRemoteUrl } from '../../system/git/remote.js';
import { findNearest } from '../../system/text/words.js';
import { labelOf, type SkillBranch } from './types.js';

/**
 * Adds and fetches the extra remotes that offer skills. A failed fetch is only a notice, so that the other remotes'
 * skills stay usable.
 */
export async function fetchSkillRemotes(project: Project): Promise<void> {
  const { repo } = project;
  const fetched = new Set([project.upstream.remote]);
  for (const { remote, url } of listSkillSources(project)) {
    if (fetched.has(remote)) continue;
    fetched.add(remote);
    if (!(await readRemoteUrl(repo, remote))) {
      if (!url) {
        throw refuse(
          'no-skill-remote',
          `The manifest takes skills from "${remote}", but this clone has no such remote.`,
          `Give it a "url" under skills.remotes, or run: git remote add ${remote} <url>`,
        );
      }
      await addRemote(repo, remote, url);
    }
    project.progress(`Fetching ${remote}`);
    try {
      await fetchRemote(repo, remote);
    } catch (error) {
      if (!(error instanceof ForklineError)) throw error;
      project.notices.push({
        code: 'skill-remote-not-fetched',
        message: `The skills of "${remote}" are as they were last fetched, if ever. ${error.message}`,
        hints: error.hints.slice(0, 1),
      });
    }
  }
}

/** Uses `Object.hasOwn` because upstream chooses skill names, and one could be `constructor`. */
export function findRecord({ skills = {} }: State, name: string): SkillRecord | undefined {
  return Object.hasOwn(skills, name) ? skills[name] : undefined;
}

/** The state file lists the skills of all templates together, but each one's files are in its own template's folder. */
function isOfOtherTemplate({ manifest, upstream }: Project, { remote }: SkillRecord): boolean {
  return findFurtherTemplate(manifest, remote) !== findFurtherTemplate(manifest, upstream.remote);
}

/** The skill branches as last fetched, and the recorded skills whose branches are gone. Sorted by name. */
export async function listSkillBranches(project: Project, state: State): Promise<SkillBranch[]> {
  const { repo } = project;
  const sources = listSkillSources(project);
  const refs = await listRefs(
    repo,
    sources.map(({ remote, prefix }) => branchPrefix(remote) + prefix.replace(/[^/]*$/, '')),
  );
  const branches = new Map<string, SkillBranch>();
  for (const { remote, prefix } of sources) {
    const start = branchPrefix(remote) + prefix;
    for (const { name: ref, commit } of refs.filter((one) => !one.target && one.name.startsWith(start))) {
      const short = ref.slice(start.length);
      const first = branches.get(short);
      const record = findRecord(state, short);
      const qualified = findRecord(state, `${remote}/${short}`) !== undefined;
      // An extra remote is often a fork of upstream, with stale copies of its skill branches. Skip those.
      if (!short || (first && !qualified && (await isAncestor(repo, commit, first.commit)))) continue;
      // An installed skill keeps its name when another remote starts to use it too.
      const ownsName = (source: { remote: string; prefix: string }): boolean =>
        source.remote === record?.remote &&
        source.remote !== remote &&
        refs.some((one) => one.name === branchPrefix(source.remote) + source.prefix + short);
      const isNameTaken = record !== undefined && isOfOtherTemplate(project, record);
      const name = first || qualified || isNameTaken || sources.some(ownsName) ? `${remote}/${short}` : short;
      branches.set(name, { name, remote, branch: prefix + short, commit });
    }
  }
  for (const [name, record] of Object.entries(state.skills ?? {})) {
    const { remote, commit } = record;
    if (branches.has(name) || isOfOtherTemplate(project, record) || !(await hasCommit(repo, commit))) continue;
    const { prefix = '' } = sources.find((source) => source.remote === remote) ?? sources[0] ?? {};
    const short = name.startsWith(`${remote}/`) ? name.slice(remote.length + 1) : name;
    branches.set(name, { name, remote, branch: prefix + short, commit, gone: true });
  }
  return [...branches.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/**
 * Finds a skill by any of its names: `telegram`, `skill/telegram`, `upstream/telegram` or `upstream/skill/telegram`.
 */
export function requireSkill<Known extends SkillBranch>(skills: Known[], typed: string): Known {
  const skill =
    skills.find(({ name }) => name === typed) ??
    skills.find((one) => [labelOf(one), `${one.remote}/${one.name}`].includes(typed)) ??
    skills.find(({ name, remote, branch }) => branch === typed && !name.startsWith(`${remote}/`));
  if (skill) return skill;
  const nearest = findNearest(
    typed,
    skills.map(({ name }) => name),
  );
  throw refuse(
    'unknown-skill',
    `There is no skill called "${typed}". Nothing was changed.`,
    ...(nearest ? [`Did you mean "${nearest}"?`] : []),
    'forkline skills list',
  );
}
