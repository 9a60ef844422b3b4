import { uninstallFrom } from '../../hooks/install/install.js';
import type { CommonOptions } from '../../project/options.js';
import { openRepositoryFor } from '../../project/project.js';

export interface UninstallResult {
  status: 'uninstalled';
  changedFiles: string[];
}

/** Removes the driver and hooks from this clone, and puts back the hooks that were there. */
export async function uninstall(options: CommonOptions = {}): Promise<UninstallResult> {
  return { status: 'uninstalled', ...(await uninstallFrom(await openRepositoryFor(options))) };
}
