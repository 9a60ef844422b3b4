import type { Command, CommandGroup } from '../../commands/command.js';
import { analysisCommands } from './analysis.js';
import { automationCommands } from './automation.js';
import { diffCommands, featureCommands } from './features.js';
import { hopCommands } from './hops.js';
import { setupCommands } from './setup.js';
import { skillCommands } from './skills.js';
import { startCommands } from './template.js';
import { upgradeCommands } from './upgrade.js';
import { viewCommands } from './views.js';

export const GROUPS: CommandGroup[] = [
  { title: 'Set up', commands: [...startCommands, ...setupCommands] },
  { title: 'Take an update', commands: upgradeCommands },
  { title: 'Look first', commands: [...viewCommands, ...diffCommands, ...analysisCommands] },
  { title: 'Single features, skills and hops', commands: [...featureCommands, ...skillCommands, ...hopCommands] },
  { title: 'Automate', commands: automationCommands },
];

export const COMMANDS: Command[] = GROUPS.flatMap((group) => group.commands);
