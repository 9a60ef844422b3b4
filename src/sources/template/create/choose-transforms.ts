import { spellName } from '../../../plan/transforms/name-forms.js';
import type { Rename, Transforms } from '../../../project/manifest/sections/template.js';
import type { Project } from '../../../project/project.js';
import { refuse } from '../../../system/errors.js';
import { listTree } from '../../../system/git/trees.js';
import { keepValidNames, listDeclaredNames, nameFromLocation } from '../names.js';
import type { Template } from './read-template.js';

/**
 * The transforms that turn the template into the new project, now and in every upgrade. Undefined when none are needed.
 */
export async function chooseTransforms(
  project: Project,
  template: Template,
  request: { name?: string; url: string },
): Promise<Transforms | undefined> {
  const { settings, cuts, manifestFile } = template;
  const rename = await chooseRename(project, template, request);
  const exclude = [...(settings.exclude ?? []), ...(cuts?.exclude ?? [])];
  const stripKeys = new Map<string, string[]>(manifestFile === 'package.json' ? [[manifestFile, ['forkline']]] : []);
  for (const [path, keys] of [settings, cuts].flatMap((one) => Object.entries(one?.stripKeys ?? {}))) {
    stripKeys.set(path, [...(stripKeys.get(path) ?? []), ...keys]);
  }
  const transforms = {
    ...(rename && { rename }),
    ...(settings.replace?.length && { replace: settings.replace }),
    ...(stripKeys.size > 0 && { stripKeys: Object.fromEntries(stripKeys) }),
    ...(exclude.length > 0 && { exclude }),
  };
  return Object.keys(transforms).length > 0 ? transforms : undefined;
}

/**
 * If the author has not declared the template's name, it may be an ordinary word, so it is renamed only when the user
 * asks.
 */
async function chooseRename(
  { repo }: Project,
  { settings, target }: Template,
  { name, url }: { name?: string; url: string },
): Promise<Rename | undefined> {
  if (name === undefined && settings.name === undefined) return undefined;
  const declared = settings.name ? [] : await listDeclaredNames(repo, await listTree(repo, target.commit));
  const [from] = keepValidNames([settings.name, ...declared, nameFromLocation(url)]);
  const to = requireValidName(name ?? nameFromLocation(repo.root));
  return from && spellName(from).kebab !== spellName(to).kebab ? { from, to } : undefined;
}

export function requireValidName(name: string): string {
  if (keepValidNames([name]).length > 0) return name;
  throw refuse(
    'bad-name',
    `"${name}" cannot be a project's name. Nothing was created.`,
    'Give --name words joined by spaces, "-", "_" or ".", such as my-app.',
  );
}
