import { delimiter } from 'node:path';

/** A copy of the environment in which programs are looked for in `folder` first. */
export function putFirstOnPath(folder: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  // Windows spells it `Path`.
  const key = Object.keys(env).find((name) => name.toUpperCase() === 'PATH') ?? 'PATH';
  return { ...env, [key]: [folder, env[key]].filter(Boolean).join(delimiter) };
}
