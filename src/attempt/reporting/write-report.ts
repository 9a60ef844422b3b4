import { join } from 'node:path';
import type { Project } from '../../project/project.js';
import { messageOf } from '../../system/errors.js';
import { writeAtomically } from '../../system/files/store.js';
import { folderOf } from '../journal/journal.js';
import type { Attempt } from '../journal/types.js';

/** Writes the attempt's report beside its journal, and returns the file. A failure here does not fail the attempt. */
export async function writeReport(project: Project, attempt: Attempt): Promise<string | undefined> {
  try {
    const [{ describeAttempt }, { renderMarkdown }] = await Promise.all([
      import('./describe-attempt.js'),
      import('../../report/markdown/render.js'),
    ]);
    const file = join(folderOf(project.repo, attempt.id), 'report.md');
    writeAtomically(file, renderMarkdown(await describeAttempt(project, attempt, { remember: true })));
    return file;
  } catch (error) {
    project.progress(`The report could not be written: ${messageOf(error)}`);
    return undefined;
  }
}
