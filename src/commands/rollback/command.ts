import type { Command } from '../command.js';

export const rollbackCommand: Command = {
  name: 'rollback',
  summary: 'Undo the last promotion, without discarding a commit or forcing a push.',
  examples: ['forkline rollback'],
  load: async () => (await import('./handle.js')).handleRollback,
};
