// npm lists what it installed in node_modules/.package-lock.json, in the same form as its lockfile.
import type { InstallRecord, Machine } from './types.js';

interface Entry extends Partial<Record<keyof Machine, string | string[]>> {
  name?: string;
  version?: string;
  resolved?: string;
  integrity?: string;
  link?: boolean;
  bin?: unknown;
  optional?: boolean;
  dependencies?: object;
  optionalDependencies?: object;
}

/** By the package's folder, such as `node_modules/a/node_modules/b`. The project itself is at the empty path. */
type Entries = Record<string, Entry>;

export function readNpmRecord([text = '']: string[], lockText: string, machine: Machine): InstallRecord | undefined {
  const installed: Entries = JSON.parse(text).packages;
  const locked: Entries = JSON.parse(lockText).packages;
  const isRight = ([path, entry]: [string, Entry]): boolean => isSame(entry, locked[path]) && fits(entry, machine);
  if (!Object.entries(installed).every(isRight)) return undefined;

  // npm leaves out an optional package that is for another machine, and those that only such a package needs.
  const wanted = new Set(['', ...Object.keys(installed)].flatMap((path) => listDependencies(path, locked)));
  const isMissing = ([path, entry]: [string, Entry]): boolean =>
    path !== '' && !installed[path] && (!entry.optional || (wanted.has(path) && fits(entry, machine)));
  if (Object.entries(locked).some(isMissing)) return undefined;
  return {
    paths: Object.keys(installed).filter((path) => path.includes('node_modules/')),
    has: (path, isLink) => path in installed && Boolean(installed[path]?.link) === isLink,
  };
}

function isSame(installed: Entry, locked: Entry | undefined): boolean {
  if (!locked || installed.version !== locked.version || installed.link !== locked.link) return false;
  if (JSON.stringify(installed.bin) !== JSON.stringify(locked.bin)) return false;
  if (installed.name && locked.name && installed.name !== locked.name) return false;
  // The same package can come from a mirror. A link or a git dependency is known by its address alone.
  if (locked.integrity) return installed.integrity === locked.integrity;
  return !locked.resolved || installed.resolved === locked.resolved;
}

/** Each of `os`, `cpu` and `libc` lists the values that are allowed, or with `!` those that are not. */
function fits(entry: Entry, machine: Machine): boolean {
  return (['os', 'cpu', 'libc'] as const).every((key) => {
    const values = [entry[key] ?? []].flat();
    const allowed = values.filter((value) => !value.startsWith('!') && value !== 'any');
    return !values.includes(`!${machine[key]}`) && (allowed.length === 0 || allowed.includes(machine[key]));
  });
}

/** The folders in which Node finds the dependencies of the package at `path`. */
function listDependencies(path: string, locked: Entries): string[] {
  const steps = path ? path.split('/') : [];
  const names = Object.keys({ ...locked[path]?.dependencies, ...locked[path]?.optionalDependencies });
  return names.flatMap((name) => {
    for (let depth = steps.length; depth >= 0; depth--) {
      const candidate = [...steps.slice(0, depth), 'node_modules', name].join('/');
      if (locked[candidate]) return candidate;
    }
    return [];
  });
}
