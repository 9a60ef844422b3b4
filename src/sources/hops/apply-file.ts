import { readPackageKey, replacePackageKey } from '../../project/manifest/package-key.js';
import { type Entry, FILE_MODE } from '../../system/git/trees.js';
import { readSource, readTemplateFile, type TemplateFile } from './hop-files.js';
import {
  changesManifest,
  checkWritable,
  type Effect,
  holdByRule,
  type OperationContext,
  reportPresent,
} from './operation.js';
import type { FileOperation, ReplaceFile } from './schema.js';
import { hasHash, isSameText, saveLike } from './whole-file.js';

const STASH_FOLDER = '.forkline/stash';

/** Applies `addFile` or `replaceFile`. */
export async function applyFileOperation(context: OperationContext, op: FileOperation): Promise<Effect> {
  const { project, step, workspace, transformer } = context;
  const path = context.locate(op.to);
  if (op.op === 'addFile' && workspace.files.has(path)) return { path, kind: 'present', reason: 'is already there' };
  const unsafe = checkWritable(context, path);
  if (unsafe) return holdByRule(context, path) ?? unsafe;
  const source = await readSource(project.repo, step, op.fromTemplate);
  if (!source) return { path, kind: 'stuck', reason: `the template has no ${op.fromTemplate}` };

  const current = await workspace.read(path);
  let content = transformer.content(source.content, op.to);
  if (changesManifest(path, current, content)) content = replacePackageKey(content, readPackageKey(current)) ?? content;
  if ((current && isSameText(current, content)) || (await wasBroughtByMerge(context, op, path, source))) {
    return reportPresent(path);
  }
  const held = holdByRule(context, path);
  if (held) return held;
  if (changesManifest(path, current, content)) {
    return { path, kind: 'stuck', reason: 'the new file would change the manifest in it' };
  }
  if (op.op === 'replaceFile') {
    const effect = await replaceFile(context, op, path, { ...source, content });
    if (effect) return effect;
  }
  await workspace.write(path, source.mode, content, context.label);
  return { path, kind: 'changed', reason: 'added' };
}

/** Returns undefined when there never was a file to replace, so that the caller adds it. */
async function replaceFile(
  context: OperationContext,
  op: ReplaceFile,
  path: string,
  replacement: TemplateFile,
): Promise<Effect | undefined> {
  const { project, step, workspace, transformer } = context;
  const { expectedBaseVersionHash: hash, onMismatch = 'stash' } = op.guards ?? {};
  const [current, released] = await Promise.all([
    workspace.read(path),
    readTemplateFile(project.repo, step.commits.from ?? step.commits.base, op.to),
  ]);
  const decline = (reason: string): Effect =>
    onMismatch === 'error'
      ? { path, kind: 'stuck', reason, offered: replacement.content }
      : { path, kind: 'skipped', reason };
  if (!current) return hash || released ? decline('this project does not have the file') : undefined;

  // The hash is of the template's own text. The fork's copy has been through the transforms, so compare that way too.
  const expected = released && (!hash || hasHash(released.content, hash)) && released.content;
  const transformed = expected && transformer.content(expected, op.to);
  const forms = transformed ? [transformed, Buffer.from(transformer.renameLinks(transformed.toString(), op.to))] : [];
  const untouched = (hash && hasHash(current, hash)) || forms.some((form) => isSameText(current, form));
  if (!untouched && onMismatch !== 'stash') return decline('it differs from the version that the hop replaces');

  const stash = untouched ? undefined : nameStash(context, path);
  const obstacle = stash && workspace.findObstacle(stash);
  if (obstacle) return { path, kind: 'stuck', reason: `your version cannot be saved: ${obstacle}` };
  if (stash) await workspace.write(stash, FILE_MODE, current);
  const mode = replacement.mode === FILE_MODE ? (workspace.files.get(path) as Entry).mode : replacement.mode;
  await workspace.write(path, mode, saveLike(replacement.content, current), context.label);
  return { path, kind: 'changed', reason: stash ? `replaced; yours is saved as ${stash}` : 'replaced', stash };
}

/**
 * Where to save the user's version. The `.saved` suffix keeps compilers, test runners and git from acting on the copy.
 */
function nameStash({ workspace, step }: OperationContext, path: string): string {
  for (let copy = 1; ; copy++) {
    const name = workspace.matchCase(`${STASH_FOLDER}/${step.to}/${path}${copy > 1 ? `.${copy}` : ''}.saved`);
    if (!workspace.files.has(name)) return name;
  }
}

/**
 * Whether a merge has already brought this file: the operation writes what the template itself has at that path, and
 * the fork has merged that release. Replacing the file would then only undo the user's edits and later releases.
 */
async function wasBroughtByMerge(
  { project, step, workspace, isMerged }: OperationContext,
  op: FileOperation,
  path: string,
  source: TemplateFile,
): Promise<boolean> {
  if (!isMerged(path)) return false;
  const { from, base, to, target } = step.commits;
  const [before, released, latest] = await Promise.all(
    [from ?? base, to ?? target, target].map((commit) => readTemplateFile(project.repo, commit, op.to)),
  );
  if (released?.oid !== source.oid || before?.oid === source.oid) return false;
  return workspace.files.has(path) || !latest;
}
