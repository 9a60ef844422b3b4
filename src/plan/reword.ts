import type { Plan } from './types.js';

/** The planner takes the other side to be upstream, and says so in each file's reason. */
export function nameOtherSide({ files }: Plan, name: string): void {
  for (const file of files) file.reason = file.reason.replace(/(?<=^|, and )upstream(?= )/, name);
}
