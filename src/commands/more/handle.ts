import { openRepositoryFor } from '../../project/project.js';
import { describeAge } from '../../report/terminal/age.js';
import { refuse } from '../../system/errors.js';
import { dim } from '../../system/text/terminal.js';
import type { Handler } from '../command.js';
import { readSavedOutput } from './saved-output.js';

export const handleMore: Handler = async ({ options }) => {
  const saved = readSavedOutput(await openRepositoryFor(options));
  if (!saved) {
    throw refuse(
      'no-output',
      'No output has been kept in this clone.',
      'A command that changes nothing shows everything with --all, as in `forkline status --all`.',
    );
  }
  const { command, at, text } = saved;
  // A later command that fitted the screen has saved nothing, so this may no longer be how things stand.
  const heading = `From \`${command}\`, ${describeAge(at, Date.now())}: the last output that was shortened. It may be out of date.`;
  return { json: saved, text: `${dim(heading)}\n\n${text}` };
};
