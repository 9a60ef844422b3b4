import { findLinks, isInLink } from '../../plan/transforms/links.js';
import { decodeEditable } from '../../plan/transforms/transformer.js';
import { toUpstreamPath } from '../../project/folder.js';
import { compileKey, isGlob } from '../../project/manifest/globs.js';
import { LIMITS } from '../../project/manifest/limits.js';
import { runWithTimeLimit } from '../../project/manifest/patterns.js';
import { type Entry, isRegularFile } from '../../system/git/trees.js';
import { encodeText } from '../../system/text/decode.js';
import { editText, type TextResult } from './edit-text.js';
import { isInHopFolder } from './folders.js';
import { readTemplateFile } from './hop-files.js';
import {
  changesManifest,
  checkWritable,
  type Effect,
  holdByRule,
  type OperationContext,
  reportPresent,
} from './operation.js';
import { findWriteBan } from './safe-path.js';
import { HOP_LIMITS, type TextOperation } from './schema.js';

/** `reason` says why the file cannot take the operation. */
type Miss = { kind: 'miss'; reason: string };

const RUNAWAY = `the pattern was stopped: it ran for over ${LIMITS.regexMs / 1000} seconds, or made the file too large`;

/** Applies `addText` or `replaceText` to a file, or to each file of a glob or folder. */
export async function applyTextOperation(context: OperationContext, op: TextOperation): Promise<Effect[]> {
  const { workspace } = context;
  const key = context.locate(op.file);
  const isSingleFile = workspace.files.has(key) || !(isGlob(key) || key.endsWith('/') || workspace.isFolder(key));
  const unsafe = isSingleFile && checkWritable(context, key);
  if (unsafe) return [holdByRule(context, key) ?? unsafe];
  const paths = isSingleFile ? [key].filter((path) => workspace.files.has(path)) : listMatches(context, key);
  if (!paths) return [{ path: key, kind: 'stuck', reason: RUNAWAY }];

  const effects: Effect[] = [];
  let missReason = isSingleFile ? 'this project does not have the file' : `no file has ${quoteSearchText(op)}`;
  const contents = await Promise.all(paths.map((path) => workspace.read(path)));
  for (const [i, path] of paths.entries()) {
    const effect = await editFile(
      context,
      op,
      { path, upstreamPath: isSingleFile ? op.file : toUpstreamPath(context.project.upstream.into, path) },
      contents[i] as Buffer,
    );
    if (effect.kind !== 'miss') effects.push(effect);
    else if (isSingleFile) missReason = effect.reason;
    if (effect.reason === RUNAWAY) break;
  }
  if (effects.length > 0) return effects;
  if (isSingleFile && (await wasBroughtByMerge(context, op, key, op.file))) return [reportPresent(key)];
  const fallback = op.fallback ?? (op.op === 'addText' && isSingleFile && paths.length > 0 ? 'error' : 'skip');
  const held = isSingleFile ? holdByRule(context, key) : undefined;
  return [held ?? { path: key, kind: fallback === 'error' ? 'stuck' : 'skipped', reason: missReason }];
}

/**
 * Returns undefined if matching takes too long. A glob is compiled to a regular expression, so it needs a time limit
 * too.
 */
function listMatches({ project, workspace }: OperationContext, key: string): string[] | undefined {
  const candidates = [...workspace.files.values()]
    .filter(isRegularFile)
    .map((entry) => entry.path)
    .filter((path) => !isInHopFolder(toUpstreamPath(project.upstream.into, path)));
  const matches = runWithTimeLimit(() => candidates.filter(compileKey(key)))?.value;
  return matches?.filter((path) => !findWriteBan(path));
}

function quoteSearchText(op: TextOperation): string {
  const searchText = op.op === 'addText' ? op.anchor : op.match;
  if (!searchText) return 'text';
  return JSON.stringify(searchText.length > 80 ? `${searchText.slice(0, 77)}...` : searchText);
}

/** Returns undefined when a replacement takes too long or makes the file too large. */
function editWithinLimits(text: string, op: TextOperation): TextResult | undefined {
  if (op.op === 'addText') return editText(text, op);
  try {
    const result = runWithTimeLimit(() => editText(text, op))?.value;
    return typeof result === 'object' && result.text.length > 2 * HOP_LIMITS.editedBytes ? undefined : result;
  } catch (error) {
    // The result is longer than a string can be, or the regular expression ran out of stack.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

async function editFile(
  context: OperationContext,
  op: TextOperation,
  { path, upstreamPath }: { path: string; upstreamPath: string },
  content: Buffer,
): Promise<Effect | Miss> {
  const stuck = (reason: string): Effect => holdByRule(context, path) ?? { path, kind: 'stuck', reason };
  const decoded = decodeEditable(content, HOP_LIMITS.editedBytes);
  if (!decoded) return { kind: 'miss', reason: 'it is binary, in Git LFS or too large to edit' };
  const { transformer } = context;
  const local = transformOperation(op, (text) => transformer.text(text, upstreamPath));
  let result = editWithinLimits(decoded.text, local);
  if (result === 'not-found') {
    // The project may have renamed a link that the operation looks for.
    const retry = changeSearch(local, (text) => transformer.renameLinks(text, upstreamPath));
    result = editWithinLimits(decoded.text, retry);
  }
  if (!result) return { path, kind: 'stuck', reason: RUNAWAY };
  if (result === 'present') return reportPresent(path);
  if (result === 'not-found') return { kind: 'miss', reason: `it does not have ${quoteSearchText(local)}` };
  if (op.op === 'addText' && (await wasBroughtByMerge(context, op, path, upstreamPath))) return reportPresent(path);

  if (decoded.encoding === 'latin1' && /\P{ASCII}/u.test(local.op === 'addText' ? local.text : local.with)) {
    return stuck('it is in a legacy code page, and the new text is not plain ASCII');
  }
  const edited = encodeText({ ...decoded, text: result.text });
  if (changesManifest(path, content, edited)) return stuck('the edit would change the manifest in it');
  const held = holdByRule(context, path);
  if (held) return held;
  await context.workspace.write(path, (context.workspace.files.get(path) as Entry).mode, edited, context.label);
  return { path, kind: 'changed', reason: op.op === 'addText' ? 'text added' : 'text replaced' };
}

function transformOperation(op: TextOperation, transform: (text: string) => string): TextOperation {
  if (op.op === 'addText') return { ...op, anchor: op.anchor && transform(op.anchor), text: transform(op.text) };
  // In a regular expression, transform only the plain words. Touching its syntax would change its meaning.
  const escapeSyntax = (word: string): string => word.replace(/[^\w\s-]/g, '\\$&');
  const links = findLinks(op.match);
  const transformPart = (part: string, offset: number): string =>
    part[0] === '\\' || isInLink(links, offset) ? part : escapeSyntax(transform(part));
  const match = op.regex ? op.match.replace(/\\.|[\w -]+/gs, transformPart) : transform(op.match);
  return { ...op, match, with: transform(op.with) };
}

function changeSearch(op: TextOperation, change: (text: string) => string): TextOperation {
  return op.op === 'addText' ? { ...op, anchor: op.anchor && change(op.anchor) } : { ...op, match: change(op.match) };
}

/**
 * Whether a merge has already brought this change: the template's own file gained it in the hop's release, and the fork
 * has merged that release. The fork's file cannot tell us, since later releases may have changed the same lines.
 */
async function wasBroughtByMerge(
  { project, step, isMerged }: OperationContext,
  op: TextOperation,
  path: string,
  upstreamPath: string,
): Promise<boolean> {
  if (!isMerged(path)) return false;
  const { from, base, to, target } = step.commits;
  const tryOn = async (commit: string | undefined): Promise<TextResult | undefined> => {
    const file = await readTemplateFile(project.repo, commit, upstreamPath);
    const decoded = file && decodeEditable(file.content, HOP_LIMITS.editedBytes);
    return decoded && editWithinLimits(decoded.text, op);
  };
  const [before, after] = await Promise.all([tryOn(from ?? base), tryOn(to ?? target)]);
  return after === 'present' && before !== 'present';
}
