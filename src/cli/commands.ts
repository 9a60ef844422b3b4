import { acceptCommand } from '../commands/accept/command.js';
import { checkCommand } from '../commands/check/command.js';
import { ciInitCommand, ciRunCommand } from '../commands/ci/command.js';
import type { Command, CommandGroup } from '../commands/command.js';
import { completionsCommand } from '../commands/completions/command.js';
import { conflictsCommand } from '../commands/conflicts/command.js';
import { createCommand } from '../commands/create/command.js';
import { diffCommand } from '../commands/diff/command.js';
import { doctorCommand } from '../commands/doctor/command.js';
import { featuresCommand } from '../commands/features/command.js';
import { hopsGenerateCommand, hopsValidateCommand } from '../commands/hops/command.js';
import { initCommand } from '../commands/init/command.js';
import { installCommand } from '../commands/install/command.js';
import { mcpCommand } from '../commands/mcp/command.js';
import { mergeFileCommand } from '../commands/merge-file/command.js';
import { moreCommand } from '../commands/more/command.js';
import { outdatedCommand } from '../commands/outdated/command.js';
import { pickCommand } from '../commands/pick/command.js';
import { replayCommand } from '../commands/replay/command.js';
import { reportCommand } from '../commands/report/command.js';
import { resolveCommand } from '../commands/resolve/command.js';
import { rollbackCommand } from '../commands/rollback/command.js';
import {
  skillsAddCommand,
  skillsListCommand,
  skillsRemoveCommand,
  skillsUpdateCommand,
} from '../commands/skills/command.js';
import { skipCommand } from '../commands/skip/command.js';
import { statusCommand } from '../commands/status/command.js';
import { suggestCommand } from '../commands/suggest/command.js';
import { uninstallCommand } from '../commands/uninstall/command.js';
import { upgradeCommand } from '../commands/upgrade/command.js';

/** Every command, in the order of `--help` and the reference. To add one, make its folder and list it here. */
export const GROUPS: CommandGroup[] = [
  {
    title: 'Set up',
    commands: [initCommand, createCommand, installCommand, uninstallCommand, doctorCommand, completionsCommand],
  },
  {
    title: 'Take an update',
    commands: [
      upgradeCommand,
      rollbackCommand,
      conflictsCommand,
      resolveCommand,
      acceptCommand,
      checkCommand,
      moreCommand,
      mergeFileCommand,
    ],
  },
  {
    title: 'Look first',
    commands: [statusCommand, reportCommand, outdatedCommand, diffCommand, suggestCommand, replayCommand],
  },
  {
    title: 'Single features, skills and hops',
    commands: [
      featuresCommand,
      pickCommand,
      skipCommand,
      skillsListCommand,
      skillsAddCommand,
      skillsUpdateCommand,
      skillsRemoveCommand,
      hopsValidateCommand,
      hopsGenerateCommand,
    ],
  },
  {
    title: 'Automate',
    commands: [ciInitCommand, ciRunCommand, mcpCommand],
  },
];

export const COMMANDS: Command[] = GROUPS.flatMap((group) => group.commands);
