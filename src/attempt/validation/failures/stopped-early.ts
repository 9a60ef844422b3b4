import { parse } from 'jsonc-parser';
import type { CheckResult } from '../../../report/result.js';
import { readWorkFile } from '../../../system/files/work-tree.js';
import type { Notice } from '../../../system/notice.js';
import { isRecord } from '../../../system/text/is-record.js';

/** `a && b`, or a test runner's flag for giving up after a failure. */
const STOPS_EARLY = /&&|\s(--bail|--maxfail|--exitfirst|-failfast)\b|pytest\b.*\s-x\b/;
/** These come before `&&` only to set the scene. */
const PREPARATION = /\b(cd|source|export) [^&|;]*&&/g;
const SCRIPT_CALL = /\b(?:npm|pnpm|yarn|bun)(?: run)? ([\w:.-]+)/g;

/** Warns of each check whose old failure may have kept the rest of it from running. `root` is where they ran. */
export function noticeStoppedEarly(root: string, checks: CheckResult[]): Notice[] {
  const excused = checks.filter(({ compared }) => compared);
  if (excused.length === 0) return [];
  const data: unknown = parse(readWorkFile(root, 'package.json')?.toString() ?? '');
  const scripts = isRecord(data) && isRecord(data.scripts) ? data.scripts : {};
  return excused
    .filter(({ run }) => stopsEarly(run, scripts))
    .map(({ name }) => ({
      code: 'check-stopped-early',
      message: `The check "${name}" stops at its first failure, so an old failure may have kept the rest of it from running. That rest is not verified.`,
      hints: ['Give each command a check of its own, and let test runners go on after a failure.'],
    }));
}

/** Looks at the command, and at the package.json scripts that it calls. */
export function stopsEarly(command: string, scripts: Record<string, unknown>): boolean {
  const commands = new Set([command]);
  for (const one of commands) {
    if (STOPS_EARLY.test(one.replace(PREPARATION, ''))) return true;
    for (const [, name] of one.matchAll(SCRIPT_CALL)) {
      // If the `pre` script fails, the script itself does not run.
      if (scripts[`pre${name}`]) return true;
      commands.add(String(scripts[name as string] ?? ''));
    }
  }
  return false;
}
