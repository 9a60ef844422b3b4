import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { statIfPresent } from '../../../system/files/store.js';
import { removeNow } from '../../../system/files/trash.js';
import { runCommand } from '../../../system/process/run-command.js';
import { decodeText } from '../../../system/text/decode.js';
import type { Versions } from './conflict.js';
import { buildResolverEnv, type ResolverSettings } from './settings.js';

/** The most bytes that any one version may have. An answer may have twice as many. */
export const LARGEST_FILE = 1024 * 1024;

export interface Resolver {
  settings: ResolverSettings;
  env: NodeJS.ProcessEnv;
  logFile?: string;
  /** Called once a file is sure to be sent. */
  announce?: () => void;
}

interface Question {
  path: string;
  extension: string;
  task: string;
  files: Versions<string> & { rejected?: string };
}

export type Reply = { answer: string } | { failure: string; notFound?: boolean };

/** Runs the resolver once, in a folder that only this user can read and that is gone afterwards. */
export async function runInFolder({ settings, env, logFile }: Resolver, question: Question): Promise<Reply> {
  const { path, extension, task, files } = question;
  const cwd = mkdtempSync(join(tmpdir(), 'forkline-resolver-'));
  // The file's real name is not used, since it could be a name that the resolver reads its own settings from.
  const locate = (name: string): string => join(cwd, name + extension);
  try {
    for (const [name, text] of Object.entries(files)) if (text !== undefined) writeFileSync(locate(name), text);
    writeFileSync(join(cwd, 'TASK.md'), task);
    const own = {
      FORKLINE_PATH: path,
      FORKLINE_BASE: locate('base'),
      FORKLINE_OURS: locate('ours'),
      FORKLINE_THEIRS: locate('theirs'),
      FORKLINE_MERGED: locate('merged'),
    };
    const { ok, timedOut, notFound, exitCode, tail } = await runCommand(settings.run, {
      cwd,
      env: { ...buildResolverEnv(settings, env), ...own },
      input: task,
      timeoutMs: settings.timeoutMs,
      logFile,
    });
    if (timedOut) return { failure: `It was stopped after ${settings.timeoutMs / 1000} seconds.` };
    const said = tail.trim().split('\n').at(-1)?.slice(0, 200);
    if (!ok) return { failure: `It ended with status ${exitCode}${said ? `: ${said}` : '.'}`, notFound };
    const stats = statIfPresent(locate('merged'));
    const answer = stats?.isFile() && stats.size <= 2 * LARGEST_FILE && decodeText(readFileSync(locate('merged')));
    return answer ? { answer: answer.text } : { failure: `It left no text file at merged${extension}.` };
  } finally {
    removeNow(cwd);
  }
}
