import { relative } from 'node:path';
import type { CommandSetting } from '../../project/manifest/schema.js';
import { renderWhole } from '../../report/terminal/page.js';
import { joinSections, renderList, renderNext, renderNotices, renderRows } from '../../report/terminal/sections.js';
import type { EnvFile } from '../../sources/template/create/env-files.js';
import { EXIT } from '../../system/errors.js';
import { bold, dim, green } from '../../system/text/terminal.js';
import { count, listSome, quoteForShell, shortId } from '../../system/text/words.js';
import type { Handler } from '../command.js';
import { renderTransforms } from '../shared/print-transforms.js';
import { printAside } from '../terminal/output.js';
import { confirm } from '../terminal/prompts.js';
import { create, type ProposedCommands } from './create.js';

export const handleCreate: Handler = async ({ args: [url = '', dir = ''], options, value, has, interactive }) => {
  const choices = { variant: value('variant'), ref: value('ref'), name: value('name') };
  const asks = interactive && !has('yes');
  const acceptCommands = has('accept-commands') || (asks && askForConsent);
  const install = has('install') || (asks && (() => confirm('Install the dependencies now?')));
  const git = !has('no-git');
  const result = await create({ ...options, ...choices, url, dir, acceptCommands, install, git });
  const { remote, branch, base, variant, variants, proposedCommands, commandsAdopted } = result;
  const others = variants.filter((name) => name !== variant);
  const folder = relative(process.cwd(), result.dir) || '.';
  const text = joinSections(
    [
      `${green(bold('Created'))} ${dir} from ${remote}/${branch} at ${shortId(base)}${variant ? `, variant ${variant}` : ''}.`,
      git
        ? `Committed ${count(result.files, 'file')} and forkline.json, and installed the merge driver and hooks.`
        : `Wrote ${count(result.files, 'file')} and forkline.json, and made no repository.`,
      ...(result.install === 'done' ? ['Installed the dependencies, without running their scripts.'] : []),
      ...(others.length > 0
        ? [dim(`${variant ? 'Other variants' : 'You have the whole template. Its variants'}: ${others.join(', ')}`)]
        : []),
    ].join('\n'),
    renderTransforms('Applied now, and in every upgrade', result.applied),
    renderList('Made for this machine, and ignored by git', result.envFiles.map(describeEnvFile)),
    proposedCommands &&
      renderCommands(commandsAdopted ? 'Commands adopted' : 'Commands proposed, and not adopted', proposedCommands),
    proposedCommands && !commandsAdopted && dim('To adopt them, add them to forkline.json.'),
    renderNotices(result.notices),
    renderNext(
      `cd ${quoteForShell(folder.startsWith('..') ? result.dir : folder)}`,
      ...(git
        ? []
        : [`git init && git add -A && git commit -m Start && forkline init   ${dim('# before the first upgrade')}`]),
      `forkline upgrade   ${dim('# whenever the template has moved on')}`,
    ),
  );
  const exitCode = result.install === 'failed' ? EXIT.needsPerson : EXIT.done;
  // The user is not in the new project yet, where `forkline more` would work, so nothing is left out.
  return { exitCode, json: result, text: renderWhole(text) };
};

function describeEnvFile({ path, from, secrets }: EnvFile): string {
  return `${path}  ${dim(`from ${from}${secrets.length > 0 ? `, with a fresh ${listSome(secrets)}` : ''}`)}`;
}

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
  return renderRows(title, rows) ?? '';
}
