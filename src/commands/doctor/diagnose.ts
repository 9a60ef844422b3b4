import type { Project } from '../../project/project.js';
import { diagnoseDriver, diagnoseGit, diagnoseHooks } from './diagnose-clone.js';
import { diagnoseLaunchers } from './diagnose-launchers.js';
import { diagnoseManifest, diagnoseUpstream } from './diagnose-project.js';
import type { Diagnosis } from './diagnosis.js';

export { type Diagnosis, diagnoseError, diagnoseWarning } from './diagnosis.js';

export async function diagnoseSetup(project: Project): Promise<Diagnosis[]> {
  const found: Diagnosis[] = [];
  for (const diagnose of [
    diagnoseGit,
    diagnoseManifest,
    diagnoseUpstream,
    diagnoseDriver,
    diagnoseLaunchers,
    diagnoseHooks,
  ]) {
    for await (const diagnosis of diagnose(project)) found.push(diagnosis);
  }
  return found;
}
