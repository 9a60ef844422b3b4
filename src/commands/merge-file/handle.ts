import type { ConflictStyle } from '../../engine/types.js';
import { describeResolutions } from '../../report/methods.js';
import { EXIT } from '../../system/errors.js';
import { decodeText } from '../../system/text/decode.js';
import type { Handler } from '../command.js';
import { describeMisuse } from '../misuse.js';
import { printAside } from '../terminal/output.js';
import { mergeFiles } from './merge-file.js';

export const handleMergeFile: Handler = async ({ args, options, json, has, value }) => {
  const [base = '', ours = '', theirs = ''] = args;
  const size = value('marker-size') ?? '7';
  if (!/^[1-9]\d{0,2}$/.test(size))
    throw describeMisuse('--marker-size takes a number from 1 to 999.', { name: 'merge-file' });
  const style = value('style') as ConflictStyle | undefined;
  const result = await mergeFiles({
    cwd: options.cwd,
    base,
    ours,
    theirs,
    path: value('path'),
    style,
    markerSize: Number(size),
    engine: !has('no-engine'),
    hunks: json,
  });

  const exitCode = result.clean ? EXIT.done : EXIT.needsPerson;
  if (json) return { exitCode, json: { ...result, content: decodeText(result.content)?.text ?? null } };
  const binary = result.declined === 'binary' ? ['Both sides changed a binary file; the output is ours.'] : [];
  const settled = result.resolutions.some(({ detail }) => detail) ? [describeResolutions(result.resolutions)] : [];
  for (const note of [...binary, ...settled, ...result.notes]) printAside(note);
  return { exitCode, raw: result.content };
};
