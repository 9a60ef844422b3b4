import { type ForklineError, refuse } from '../system/errors.js';

export function describeMisuse(
  message: string,
  command: { name: string } | undefined,
  ...hints: string[]
): ForklineError {
  return refuse('usage', message, ...hints, `See \`forkline ${command ? `${command.name} ` : ''}--help\`.`);
}
