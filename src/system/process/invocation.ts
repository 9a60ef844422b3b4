import { statSync } from 'node:fs';
import { win32 } from 'node:path';

/** What to hand to `spawn`. */
export interface Invocation {
  file: string;
  args: string[];
  /** The arguments are already quoted for cmd.exe. */
  verbatim?: boolean;
  /** The command waits for a line on descriptor 3, so it cannot start before its watchdog knows of it. */
  gated?: boolean;
}

export function planInvocation(command: string | string[], cwd: string, env: NodeJS.ProcessEnv): Invocation {
  const windows = process.platform === 'win32';
  if (typeof command === 'string') {
    if (windows) return invokeCmd(command, env);
    return { file: '/bin/sh', args: ['-c', 'read _ <&3 && exec /bin/sh -c "$1" 3<&-', 'sh', command], gated: true };
  }
  // No shell on this path: dash drops variables such as `npm_config_//host/:_authToken`.
  const [program = '', ...args] = command;
  const file = (windows && findOnWindowsPath(program, cwd, env)) || program;
  if (!windows || !/\.(cmd|bat)$/i.test(file)) return { file, args };
  return invokeCmd(quoteForShim(file, args), env);
}

/** A command line for a `.cmd` shim, which only cmd.exe can start and which expands its arguments a second time. */
export function quoteForShim(file: string, args: string[]): string {
  const quoted = args.map((arg) => {
    if (/[\r\n]/.test(arg)) throw new Error('An argument with a line break cannot be passed to a .cmd file.');
    return escapeForCmd(escapeForCmd(`"${arg.replace(/(\\*)"/g, '$1$1\\"').replace(/(\\+)$/, '$1$1')}"`));
  });
  return [escapeForCmd(file), ...quoted].join(' ');
}

function escapeForCmd(text: string): string {
  return text.replace(/[()[\]%!^"`<>&|;, *?]/g, '^$&');
}

function invokeCmd(line: string, env: NodeJS.ProcessEnv): Invocation {
  return { file: readVariable(env, 'COMSPEC') ?? 'cmd.exe', args: ['/d', '/s', '/c', `"${line}"`], verbatim: true };
}

/** Unlike cmd.exe this skips the working folder, where upstream could have put an `npm.cmd`. */
function findOnWindowsPath(program: string, cwd: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = /[\\/]/.test(program) ? [cwd] : (readVariable(env, 'PATH') ?? '').split(';').filter(Boolean);
  const endings = /\.(com|exe|bat|cmd)$/i.test(program) ? [''] : ['.com', '.exe', '.bat', '.cmd'];
  return folders
    .flatMap((folder) => endings.map((ending) => win32.resolve(folder.replaceAll('"', ''), program + ending)))
    .find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** A copy of Windows's environment is no longer case-insensitive. */
function readVariable(env: NodeJS.ProcessEnv, name: string): string | undefined {
  return env[name] ?? Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}
