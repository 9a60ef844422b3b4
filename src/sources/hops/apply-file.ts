import { readPackageKey, replacePackageKey } from '../../project/manifest/package-key.js';
import { type Entry, FILE_MODE } from '../../system/git/trees.js';
import { readSource, readTemplateFile, type TemplateFile } from './hop-files.js';
import {
  changesManifest,
  type Effect,
  findUnsafe,
  holdByRule,
  type OperationContext,
  reportPresent,
} from './operation.js';
import type { FileOperation, ReplaceFile } from './schema.js';
import { hasHash, isSameText, saveLike } from './whole-file.js';

const STASH_FOLDER = '.forkline/stash';

/** Applies `addFile` or `replaceFile`. */
export async function applyFileOperation(context: OperationContext, op: FileOperation): Promise<Effect> {
  const { project, step, site, transformer } = context;
  const path = context.locate(op.to);
  if (op.op === 'addFile' && site.files.has(path)) return { path, kind: 'present', reason: 'is already there' };
  const unsafe = findUnsafe(context, path);
  if (unsafe) return holdByRule(context, path) ?? unsafe;
  const source = await readSource(project.repo, step, op.fromTemplate);
  if (!source) return { path, kind: 'stuck', reason: `the template has no ${op.fromTemplate}` };

  const current = await site.read(path);
  let content = transformer.content(source.content, op.to);
  if (changesManifest(path, current, content)) content = replacePackageKey(content, readPackageKey(current)) ?? content;
  if ((current && isSameText(current, content)) || (await isMadeByMerge(context, op, path, source))) {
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
  await site.write(path, source.mode, content, context.label);
  return { path, kind: 'changed', reason: 'added' };
}

/** Undefined when there never was a file to replace. */
async function replaceFile(
  context: OperationContext,
  op: ReplaceFile,
  path: string,
  replacement: TemplateFile,
): Promise<Effect | undefined> {
  const { project, step, site, transformer } = context;
  const { expectedBaseVersionHash: hash, onMismatch = 'stash' } = op.guards ?? {};
  const [current, released] = await Promise.all([
    site.read(path),
    readTemplateFile(project.repo, step.commits.from ?? step.commits.base, op.to),
  ]);
  const decline = (reason: string): Effect =>
    onMismatch === 'error'
      ? { path, kind: 'stuck', reason, offered: replacement.content }
      : { path, kind: 'skipped', reason };
  if (!current) return hash || released ? decline('this project does not have the file') : undefined;

  // A hash is of the template's spelling, which transforms have changed in the fork.
  const expected = released && (!hash || hasHash(released.content, hash)) && released.content;
  const untouched =
    (hash && hasHash(current, hash)) || (expected && isSameText(current, transformer.content(expected, op.to)));
  if (!untouched && onMismatch !== 'stash') return decline('it differs from the version that the hop replaces');

  const stash = untouched ? undefined : nameStash(context, path);
  const obstacle = stash && site.findObstacle(stash);
  if (obstacle) return { path, kind: 'stuck', reason: `your version cannot be saved: ${obstacle}` };
  if (stash) await site.write(stash, FILE_MODE, current);
  const mode = replacement.mode === FILE_MODE ? (site.files.get(path) as Entry).mode : replacement.mode;
  await site.write(path, mode, saveLike(replacement.content, current), context.label);
  return { path, kind: 'changed', reason: stash ? `replaced; yours is saved as ${stash}` : 'replaced', stash };
}

/** The suffix keeps compilers, test runners and git itself from reading the copy. */
function nameStash({ site, step }: OperationContext, path: string): string {
  for (let copy = 1; ; copy++) {
    const name = site.spell(`${STASH_FOLDER}/${step.to}/${path}${copy > 1 ? `.${copy}` : ''}.saved`);
    if (!site.files.has(name)) return name;
  }
}

/**
 * The operation gives what the template itself has at that path, and the fork has merged it. The fork's file then
 * holds this change along with the user's edits and later releases, which replacing it would undo.
 */
async function isMadeByMerge(
  { project, step, site, isMerged }: OperationContext,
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
  return site.files.has(path) || !latest;
}
