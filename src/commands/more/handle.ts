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
  return { json: saved, text: `${dim(`From \`${command}\`, ${describeAge(at, Date.now())}:`)}\n\n${text}` };
};
