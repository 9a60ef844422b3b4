import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { mergeFile } from '../../engine/merge-file.js';
import { mapSides } from '../../engine/sides.js';
import type { ConflictStyle, Hunk, MergeInput, MergeOptions, MergeResult, Sides } from '../../engine/types.js';
import { type CommonOptions, resolveFolder } from '../../project/options.js';
import { errnoOf, refuse } from '../../system/errors.js';
import { decodeText } from '../../system/text/decode.js';

export interface MergeFilesOptions extends Sides<string>, Pick<CommonOptions, 'cwd' | 'env'>, MergeOptions {
  /** Decides the format. Default: the name of `ours`. */
  path?: string;
  /** `false` gives git's line merge alone. */
  engine?: boolean;
  /** `false` leaves `hunks` empty, which saves working out the choices. */
  hunks?: boolean;
}

export interface MergeFilesResult extends MergeResult {
  /** One for each marked block of `content`, in order. */
  hunks: Hunk[];
}

function readSide(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw refuse(
      'unreadable-file',
      `${file} cannot be read (${errnoOf(error)}).`,
      'Give three files: base, ours and theirs.',
    );
  }
}

/** git's line merge of three files on disk, and the engine where that conflicts. Needs no repository, and writes no file. */
export async function mergeFiles(options: MergeFilesOptions): Promise<MergeFilesResult> {
  const folder = resolveFolder(options);
  const files = mapSides(options, (file) => resolve(folder, file));
  const input = { path: options.path ?? options.ours, ...mapSides(files, readSide) };
  const result = await mergeContents(input, files, folder, options);
  const marked = result.clean || options.hunks === false ? undefined : decodeText(result.content)?.text;
  if (marked === undefined) return { ...result, hunks: [] };
  const { findHunks } = await import('../../engine/hunks/find-hunks.js');
  return { ...result, hunks: await findHunks(input, marked, { markerSize: options.markerSize ?? 7 }) };
}

async function mergeContents(
  input: MergeInput,
  { base, ours, theirs }: Sides<string>,
  folder: string,
  options: MergeFilesOptions,
): Promise<MergeResult> {
  const { labels = { base: 'base', ours: 'fork', theirs: 'upstream' }, markerSize = 7 } = options;

  const settle = (style: ConflictStyle | undefined, hadConflict = false): Promise<MergeResult> =>
    mergeFile(input, { labels, markerSize, style, hadConflict });
  let settled = options.engine === false ? undefined : await settle(options.style);
  // The engine tries a line merge first. If it had conflicts to settle and settled them all, git has nothing to add.
  if (settled?.clean && settled.resolutions.length > 0) return settled;

  const git = new (await import('../../system/git/git.js')).Git(folder, options.env ?? process.env);
  // Outside a repository, `git merge-file` does not read this setting by itself.
  const configured = settled && !options.style ? await git.ask(['config', '--get', 'merge.conflictStyle']) : undefined;
  const style = configured === 'diff3' || configured === 'zdiff3' ? configured : options.style;
  const styleFlags = style === undefined ? [] : [style === 'merge' ? '--no-diff3' : `--${style}`];
  const flags = [
    '-p',
    ...styleFlags,
    `--marker-size=${markerSize}`,
    '-L',
    labels.ours,
    '-L',
    labels.base,
    '-L',
    labels.theirs,
  ];
  const { status, stdout } = await git.attempt(['merge-file', ...flags, '--', ours, base, theirs]);
  // git exits with the number of conflicts, up to 127. A higher status means that it found a binary file.
  const lineMerge: MergeResult =
    status > 127
      ? { clean: false, content: input.ours, conflicts: 1, resolutions: [], notes: [], declined: 'binary' }
      : { clean: status === 0, content: stdout, conflicts: status, resolutions: [], notes: [] };
  if (!settled) return lineMerge;
  // The engine aligns lines in its own way, and so may have seen no conflict where git does.
  if (settled.clean && !lineMerge.clean) settled = await settle(options.style, true);
  // A clean line merge can still declare a name twice. In that case the engine's result is the better one.
  if (lineMerge.clean && settled.clean) return lineMerge;
  const { findMergeProblems } = await import('../../engine/verify/find-merge-problems.js');
  if (lineMerge.clean && (await findMergeProblems(input, stdout)).length === 0) return lineMerge;
  // As in a real merge, git's own markers stand unless the engine did better.
  const isNoBetter = !settled.clean && settled.resolutions.length === 0 && !lineMerge.clean && !lineMerge.declined;
  if (settled.declined || isNoBetter) return { ...lineMerge, notes: settled.notes };
  return settled.clean || style === options.style ? settled : settle(style, !lineMerge.clean);
}
