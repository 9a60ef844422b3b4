import { resolve } from 'node:path';
import type { Output } from '../commands/command.js';
import { ALL } from '../commands/flags.js';
import { measureWidth } from '../commands/terminal/output.js';
import { fitPage, type Page, renderWhole, SCREEN } from '../report/terminal/page.js';
import type { Repository } from '../system/git/repository.js';
import { redactUrls } from '../system/text/redact.js';
import { toTerminal } from '../system/text/terminal.js';
import { quoteForShell } from '../system/text/words.js';
import type { ParsedLine } from './parse.js';

/** Shortens a command's output to one screen, unless `--all` was given. `argv` is the line as it was typed. */
export async function fitOutput(output: Output, { command, flags }: ParsedLine, argv: string[]): Promise<Output> {
  const { text: page, repeatable } = output;
  if (!Array.isArray(page)) return output;
  // In `skills update`, `--all` chooses every skill. Its help has no skills to choose.
  const hasOwnAll = !flags.has('help') && command?.flags?.some(({ name }) => name === ALL.name);
  if (flags.has(ALL.name) && !hasOwnAll) return output;
  if (repeatable && !hasOwnAll) {
    const seeAll = spellCommand(argv.toSpliced(argv.includes('--') ? argv.indexOf('--') : argv.length, 0, '--all'));
    return { ...output, text: fitPage(page, { width: chooseWidth(), seeAll }).text };
  }
  const folders = flags.get('directory') ?? [];
  const open = async (): Promise<Repository> =>
    (await import('../project/project.js')).openRepositoryFor({ cwd: folders[0] && resolve(...folders) });
  const seeAll = spellCommand([...folders.flatMap((folder) => ['-C', folder]), 'more']);
  return { ...output, text: await fitAndSave(page, { command: `forkline ${command?.name}`, seeAll, open }) };
}

interface Saving {
  /** What printed the page. */
  command: string;
  seeAll?: string;
  open: () => Promise<Repository>;
}

/** For work that cannot be done a second time just to read about it: `forkline more` shows what is left out. */
export async function fitAndSave(page: Page, { command, seeAll = 'forkline more', open }: Saving): Promise<string> {
  const { text, shortened } = fitPage(page, { width: chooseWidth(), seeAll });
  if (!shortened) return text;
  const whole = renderWhole(page);
  try {
    const { saveOutput } = await import('../commands/more/saved-output.js');
    saveOutput(await open(), { command, at: new Date().toISOString(), text: toTerminal(redactUrls(whole), false) });
    return text;
  } catch {
    // The disk may be full, or this folder may be the worktree that was just removed. Then nothing is left out.
    return whole;
  }
}

function chooseWidth(): number {
  return Math.min(measureWidth(), SCREEN.columns);
}

function spellCommand(words: string[]): string {
  return ['forkline', ...words.map(quoteForShell)].join(' ');
}
