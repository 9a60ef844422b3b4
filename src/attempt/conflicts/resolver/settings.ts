import type { Manifest } from '../../../project/manifest/schema.js';
import { redactUrls } from '../../../system/text/redact.js';

export interface ResolverSettings {
  run: string;
  timeoutMs: number;
  tries: number;
  /** The variables that the user named for it. */
  variables: string[];
}

/** What a program needs to start, find its own settings and reach the network. */
const BASIC_VARIABLES =
  /^(PATH|PATHEXT|HOME|USER|USERNAME|LOGNAME|SHELL|LANG|LC_\w+|TZ|TERM|TMPDIR|TEMP|TMP|XDG_\w+|SYSTEMROOT|COMSPEC|USERPROFILE|(LOCAL)?APPDATA|(HTTPS?|NO)_PROXY|SSL_CERT_(FILE|DIR)|NODE_EXTRA_CA_CERTS)$/i;

/** Undefined when there is no resolver, which is the default. */
export function readResolverSettings(manifest: Manifest, env: NodeJS.ProcessEnv): ResolverSettings | undefined {
  const written = typeof manifest.resolver === 'string' ? { run: manifest.resolver } : manifest.resolver;
  const run = env.FORKLINE_RESOLVER?.trim() || written?.run;
  if (!run) return undefined;
  const variables = [...(written?.env ?? []), ...(env.FORKLINE_RESOLVER_ENV?.match(/[^\s,]+/g) ?? [])];
  return { run, timeoutMs: (written?.timeout ?? 300) * 1000, tries: written?.tries ?? 3, variables };
}

/** The basics and the named variables; nothing else of the caller's. */
export function buildResolverEnv({ variables }: ResolverSettings, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const basics = Object.entries(env).filter(
    ([name, value = '']) => BASIC_VARIABLES.test(name) && redactUrls(value) === value,
  );
  // `ci run` takes the named variables out of the environment that the checks get.
  return Object.fromEntries([...basics, ...variables.map((name) => [name, env[name] ?? process.env[name]])]);
}
