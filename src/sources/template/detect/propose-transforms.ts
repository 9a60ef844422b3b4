import { compileTransforms } from '../../../plan/transforms/transformer.js';
import { loadFirstManifest } from '../../../project/manifest/load.js';
import type { Transforms } from '../../../project/manifest/sections/template.js';
import type { Project } from '../../../project/project.js';
import type { Entry } from '../../../system/git/trees.js';
import type { Contents } from '../infer/lines.js';
import type { Marker } from '../infer/markers.js';
import { keepValidNames, listDeclaredNames, nameFromLocation } from '../names.js';
import { detectLeftOut } from './detect-left-out.js';
import { detectRename } from './detect-rename.js';

/** A project as it is now, and what is known of where it came from. */
export interface Copy {
  project: Project;
  entries: Entry[];
  contents: Contents;
  markers: Marker[];
  /** Upstream's URL, or a release's path. */
  source: string;
}

/** The rename between an upstream commit and the project, unless the manifest already declares one. */
export async function proposeRename(copy: Copy, commit: string): Promise<Transforms | undefined> {
  const { project, entries, contents, markers } = copy;
  const { repo } = project;
  if (project.manifest.transforms?.rename) return undefined;
  const [theirs, template] = await Promise.all([
    contents.list(commit),
    loadFirstManifest((path) => repo.objects.readFile(commit, path)).catch(() => undefined),
  ]);
  const declared = { from: await listDeclaredNames(repo, theirs), to: await listDeclaredNames(repo, entries) };
  const from = keepValidNames([
    template?.manifest.template?.name,
    ...declared.from,
    ...markers.map((marker) => marker.templateName),
    nameFromLocation(copy.source),
  ]);
  const to = keepValidNames([
    ...markers.map((marker) => marker.projectName),
    ...declared.to,
    nameFromLocation(repo.root),
  ]);
  return detectRename({ contents, theirs, ours: entries, names: { from, to, declared } });
}

/** `rename`, and the folders of the base that the project left out. Undefined when there is nothing to propose. */
export async function addLeftOut(copy: Copy, base: string, rename?: Transforms): Promise<Transforms | undefined> {
  const transformer = compileTransforms({ ...copy.project.manifest.transforms, ...rename });
  const exclude = detectLeftOut(await copy.contents.list(base), copy.entries, transformer);
  return exclude.length > 0 ? { ...rename, exclude } : rename;
}
