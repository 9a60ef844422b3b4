import { relative } from 'node:path';
import type { CommandSetting } from '../../project/manifest/schema.js';
import { joinSections, renderList, renderNext, renderNotices } from '../../report/terminal/sections.js';
import { bold, dim, green } from '../../system/text/terminal.js';
import { count, quoteForShell, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { renderTransforms } from '../shared/print-transforms.js';
import { printAside } from '../terminal/output.js';
import { confirm } from '../terminal/prompts.js';
import { create, type ProposedCommands } from './create.js';

export const handleCreate: Handler = async ({ args: [url = '', dir = ''], options, value, has, interactive }) => {
  const choices = { variant: value('variant'), ref: value('ref'), name: value('name') };
  const acceptCommands = has('accept-commands') || (interactive && askForConsent);
  const result = await create({ ...options, ...choices, url, dir, acceptCommands });
  const { remote, branch, base, variant, variants, proposedCommands, commandsAdopted } = result;
  const others = variants.filter((name) => name !== variant);
  const folder = relative(process.cwd(), result.dir) || '.';
  const text = joinSections(
    [
      `${green(bold('Created'))} ${dir} from ${remote}/${branch} at ${shortId(base)}${variant ? `, variant ${variant}` : ''}.`,
      `Committed ${count(result.files, 'file')} and forkline.json, and installed the merge driver and hooks.`,
      ...(others.length > 0
        ? [dim(`${variant ? 'Other variants' : 'You have the whole template. Its variants'}: ${others.join(', ')}`)]
        : []),
    ].join('\n'),
    renderTransforms('Applied now, and in every upgrade', result.transforms),
    proposedCommands &&
      renderCommands(commandsAdopted ? 'Commands adopted' : 'Commands proposed, and not adopted', proposedCommands),
    proposedCommands && !commandsAdopted && dim('To adopt them, add them to forkline.json.'),
    renderNotices(result.notices),
    renderNext(
      `cd ${quoteForShell(folder.startsWith('..') ? result.dir : folder)}`,
      `forkline upgrade   ${dim('# whenever the template has moved on')}`,
    ),
  );
  return { json: result, text };
};

async function askForConsent(proposed: ProposedCommands): Promise<boolean> {
  printAside(renderCommands('The template proposes these commands', proposed));
  return confirm('Let upgrades run them on this machine?');
}

/** Every command is shown whole: this is what the user consents to. */
function renderCommands(title: string, { checks, after }: ProposedCommands): string {
  const describe = (key: string, commands: CommandSetting[] = []): string[] =>
    commands.map((command) => `${dim(`${key}:`)} ${typeof command === 'string' ? command : command.run}`);
  const rows = [
    ...describe('checks', checks),
    ...describe('after.upgrade', after?.upgrade),
    ...describe('after.promote', after?.promote),
  ];
  return renderList(title, rows, rows.length) ?? '';
}
