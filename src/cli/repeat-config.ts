import type { Output } from '../commands/command.js';
import { renderWhole } from '../report/terminal/page.js';
import { joinSections, renderNotices } from '../report/terminal/sections.js';
import { quoteForShell } from '../system/text/words.js';
import type { ParsedLine } from './parse.js';

/** After these, the clone or the workflow knows the manifest by itself. */
const REMEMBERING = ['init', 'install', 'uninstall', 'ci init'];
const SUGGESTS_COMMAND = /forkline (accept|check|diff|features|pick|report|skills|skip|status|suggest|upgrade)\b/;

/** A suggested command would run under other rules without `--config`, so the output says to repeat it. */
export function remindOfConfig(output: Output, { command, flags }: ParsedLine): Output {
  const file = flags.get('config')?.at(-1);
  const text = renderWhole(joinSections(output.text));
  if (!file || REMEMBERING.includes(command?.name ?? '') || !SUGGESTS_COMMAND.test(text)) return output;
  // An attempt remembers its manifest.
  if (output.json && 'worktree' in output.json && output.json.worktree) return output;
  const flag = `--config ${quoteForShell(file)}`;
  const hints = [`To have this clone remember it: forkline install ${flag}`];
  const note = { code: 'repeat-config', message: `Give ${flag} to the next command too.`, hints };
  return { ...output, text: joinSections(output.text, renderNotices([note])) };
}
