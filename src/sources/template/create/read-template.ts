import { matchWord } from '../../../project/manifest/conform.js';
import { type LoadedManifest, loadFirstManifest } from '../../../project/manifest/load.js';
import type { TemplateSettings } from '../../../project/manifest/sections/template.js';
import type { Project } from '../../../project/project.js';
import { resolveTarget, type Target } from '../../../project/upstream.js';
import { ForklineError, refuse } from '../../../system/errors.js';
import { isAncestor, listRefs } from '../../../system/git/history.js';
import { branchPrefix } from '../../../system/git/remote.js';
import type { Notice } from '../../../system/notice.js';
import { findNearest, listSome } from '../../../system/text/words.js';

/** A template at one commit, with what its author declared. */
export interface Template {
  target: Target;
  /** The branch that the new project follows. */
  branch?: string;
  settings: TemplateSettings;
  /** Where the template keeps its manifest. */
  manifestFile?: string;
  /** A declared variant, or a branch. */
  variant?: string;
  /** What a declared variant leaves out. */
  cuts?: NonNullable<TemplateSettings['variants']>[string];
  notices?: Notice[];
}

/**
 * Reads the chosen variant: one that the template declares, or else one of its branches. Upstream must already be
 * fetched.
 */
export async function readTemplate(project: Project, choice: { variant?: string; ref?: string }): Promise<Template> {
  const main = await readAt(project, choice.ref);
  const { variants = {}, defaultVariant } = main.settings;
  const wanted = choice.variant ?? defaultVariant;
  if (wanted === undefined) return main;
  const declared = matchWord(wanted, Object.keys(variants));
  if (declared) return { ...main, variant: declared, cuts: variants[declared] };

  const prefix = branchPrefix(project.upstream.remote);
  const branches = (await listRefs(project.repo, [prefix])).flatMap((ref) =>
    ref.target ? [] : ref.name.slice(prefix.length),
  );
  if (branches.includes(wanted)) {
    const onBranch = { ...project, upstream: { ...project.upstream, branch: wanted } };
    const template = await readAt(onBranch, choice.ref);
    const followed = await resolveTarget(project, { fetched: true });
    const refPredatesVariant =
      choice.ref &&
      followed.branch !== wanted &&
      (await isAncestor(project.repo, template.target.commit, followed.commit));
    const message = `${choice.ref} is on ${followed.label}, so the project starts without the variant "${wanted}". The first upgrade brings it.`;
    return {
      ...template,
      branch: wanted,
      variant: wanted,
      notices: refPredatesVariant ? [{ code: 'ref-before-variant', message }] : [],
    };
  }
  const described = Object.entries(variants).map(
    ([name, { description }]) => `--variant ${name}${description ? `  ${description}` : ''}`,
  );
  throw refuse(
    'unknown-variant',
    `The template has no variant "${wanted}". Did you mean "${findNearest(wanted, [...Object.keys(variants), ...branches])}"?`,
    ...described,
    `A branch serves as a variant too: ${listSome(branches, 10)}.`,
  );
}

async function readAt(project: Project, ref: string | undefined): Promise<Template> {
  const { remote } = project.upstream;
  const [target, followed] = await Promise.all([
    resolveTarget(project, { to: ref, fetched: true }),
    resolveTarget(project, { fetched: true }),
  ]);
  const named = target.label.startsWith(`${remote}/`) ? target.label.slice(remote.length + 1) : undefined;
  const branch = named && named !== 'HEAD' ? named : target.branch;
  const loaded = await loadTemplateManifest(project, target.commit);
  const { template, upstream, rules, mustPreserve, mustNotAppear, checks, after } = loaded?.manifest ?? {};
  // If the template has an upstream of its own, its top-level settings are about that upstream, and new projects do not
  // inherit them.
  const defaults = upstream ? {} : { rules, mustPreserve, mustNotAppear, checks, after };
  return {
    target: { ...target, branch },
    branch: branch ?? followed.branch,
    settings: { ...defaults, ...template },
    manifestFile: loaded?.file,
  };
}

async function loadTemplateManifest({ repo }: Project, commit: string): Promise<LoadedManifest | undefined> {
  try {
    return await loadFirstManifest((path) => repo.objects.readFile(commit, path));
  } catch (error) {
    if (!(error instanceof ForklineError) || error.code !== 'bad-manifest') throw error;
    throw refuse(
      'bad-template',
      `The template's own manifest cannot be read. ${error.message}`,
      "Update forkline, tell the template's author, or take an earlier commit with --ref.",
    );
  }
}
