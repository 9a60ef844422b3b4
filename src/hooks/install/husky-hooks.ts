import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent, statIfPresent, writeAtomically } from '../../system/files/store.js';
import { HOOKS, type Hook, type HookSite } from './hook-site.js';

type HuskySite = Extract<HookSite, { kind: 'husky' }>;

const OWN_LINE = /^forkline_hook=.*# forkline\r?\n/m;
const SHEBANG = '#!/usr/bin/env sh\n';

/** The same on every machine, so it can be committed. It does nothing in a clone where forkline is not installed. */
function renderLine(hook: Hook): string {
  const locate = `forkline_hook=${hook} forkline_bin="$(git rev-parse --git-common-dir)/forkline/bin"`;
  return `${locate}; [ ! -f "$forkline_bin/run.sh" ] || . "$forkline_bin/run.sh" # forkline\n`;
}

/** husky 9 has no wrapper for `reference-transaction`, and leaves a file of that name among its own alone. */
function locateHuskyScript(site: HuskySite, hook: Hook): string {
  return join(hook === 'reference-transaction' ? site.runs : site.scripts, hook);
}

export function hasHuskyLine(site: HuskySite, hook: Hook): boolean {
  return readTextIfPresent(locateHuskyScript(site, hook))?.replaceAll('\r\n', '\n').includes(renderLine(hook)) ?? false;
}

/** Adds one line at the top of each script, where an `exit` or `exec` cannot skip it. Returns the scripts to commit. */
export function installHuskyHooks(site: HuskySite): string[] {
  const changed: string[] = [];
  for (const hook of HOOKS) {
    const file = locateHuskyScript(site, hook);
    const ignored = site.runs !== site.scripts && hook === 'reference-transaction';
    if (hasHuskyLine(site, hook) || (ignored && !statIfPresent(site.runs))) continue;
    const script = readTextIfPresent(file)?.replace(OWN_LINE, '') ?? SHEBANG;
    // Before version 9, a script sources husky.sh, which runs the script again; our line goes after that.
    const head = /^(#!.*\n)?(\s*\. .*husky\.sh.*\n)?/.exec(script)?.[0] ?? '';
    writeAtomically(file, head + renderLine(hook) + script.slice(head.length), statIfPresent(file)?.mode ?? 0o755);
    if (!ignored) changed.push(file);
  }
  return changed;
}

export function uninstallHuskyHooks(site: HuskySite): string[] {
  return HOOKS.flatMap((hook) => {
    const file = locateHuskyScript(site, hook);
    const script = readTextIfPresent(file);
    if (!script || !OWN_LINE.test(script)) return [];
    const rest = script.replace(OWN_LINE, '');
    if (rest === SHEBANG) rmSync(file);
    else writeAtomically(file, rest, statIfPresent(file)?.mode);
    return hook === 'reference-transaction' && site.runs !== site.scripts ? [] : [file];
  });
}
