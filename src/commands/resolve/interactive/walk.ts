import type { Picked } from '../../../attempt/conflicts/choose/compose-edits.js';
import { readFiles, requireUnchanged, writeEdits } from '../../../attempt/conflicts/choose/write-edits.js';
import { type ConflictHistory, explainConflict } from '../../../attempt/conflicts/explain/explain.js';
import { withLock } from '../../../attempt/journal/lock.js';
import { findMarkerLines } from '../../../audit/marker-lines.js';
import { listQuestions } from '../../../report/conflicts/outline.js';
import type { ConflictKind, ExplainedConflict } from '../../../report/conflicts/types.js';
import { mapInBatches } from '../../../system/batches.js';
import { refuse } from '../../../system/errors.js';
import type { ConflictsOptions } from '../../conflicts/conflicts.js';
import { findStop, type Stop } from '../../shared/find-stop.js';
import { type Applied, applyPicks } from '../apply-picks.js';
import { pickChoice, SUGGESTED } from '../pick-choices.js';
import type { Turn } from './screen.js';

const GROUPS: Partial<Record<ConflictKind, string>> = {
  'deleted-by-upstream': 'files that upstream deleted',
  'deleted-by-you': 'files that you deleted',
  binary: 'binary files',
  submodule: 'submodules',
  review: 'files to review',
};

/** How far an answer goes beyond its own question. */
export interface Reach {
  /** To each question of the group that has this choice. */
  all: boolean;
  /** To the whole file, now and in later upgrades. */
  always: boolean;
}

/** An answered hunk leaves its file, so the open question is the first one that was not skipped. */
interface Position {
  file: number;
  skipped: number;
}

/** A walk through the conflicts. Each answer is written at once, so stopping at any point loses nothing. */
export class Walk {
  stop: Stop;
  /** What has been done, and where the walk stood before it. A skip applies nothing. */
  readonly steps: { before: Position; applied?: Applied }[] = [];
  private readonly options: ConflictsOptions;
  private readonly history: ConflictHistory;
  private readonly files: ExplainedConflict[];
  private readonly total: number;
  private position: Position = { file: 0, skipped: 0 };
  /** The file as it was when the question was put. */
  private shown = new Map<string, Buffer | undefined>();

  constructor(stop: Stop, history: ConflictHistory, files: ExplainedConflict[], options: ConflictsOptions) {
    this.stop = stop;
    this.history = history;
    this.options = options;
    // Hunks come first, because their answers decide who still imports a deleted file.
    const rank = ({ hunks, kind }: ExplainedConflict): string => (hunks.length > 0 ? '' : kind);
    this.files = files.toSorted((a, b) => rank(a).localeCompare(rank(b)));
    this.total = files.flatMap(listQuestions).length;
  }

  /** The open question, from the files as they are now. Undefined at the end. */
  async ask(): Promise<Turn | undefined> {
    await this.refresh();
    for (; this.position.file < this.files.length; this.position = { file: this.position.file + 1, skipped: 0 }) {
      const { file, skipped } = this.position;
      const { path } = this.files[file] as ExplainedConflict;
      if (!this.stop.open.includes(path)) continue;
      this.shown = readFiles(this.stop.checkout, [path]);
      const conflict = await explainConflict(this.stop, this.history, path);
      const [question, ...later] = listQuestions(conflict).slice(skipped);
      if (!question) continue;
      const left = later.length + this.listLaterFiles().flatMap(listQuestions).length;
      const turn = { conflict, question, number: Math.max(1, this.total - left), total: this.total };
      const alike = this.listAlike(conflict).length;
      if (later.length > 0) return { ...turn, group: `the ${later.length + 1} hunks left in this file` };
      return alike > 0 ? { ...turn, group: `all ${alike + 1} ${GROUPS[conflict.kind]}` } : turn;
    }
    return undefined;
  }

  /** The later files that make a group with this one. */
  listAlike({ kind, edited }: ExplainedConflict): ExplainedConflict[] {
    return GROUPS[kind] && !edited ? this.listLaterFiles().filter((other) => other.kind === kind) : [];
  }

  async answer(turn: Turn, take: string, reach: Reach): Promise<Applied> {
    return withLock(this.stop.checkout, async () => {
      await this.refresh();
      requireUnchanged(this.stop.checkout, this.shown);
      if (!this.stop.open.includes(turn.conflict.path))
        throw refuse('not-a-conflict', `${turn.conflict.path} was resolved meanwhile.`);
      const applied = await applyPicks(this.stop, await this.pick(turn, take, reach), reach.always);
      this.steps.push({ before: this.position, applied });
      return applied;
    });
  }

  /** Stages a file whose markers the user has removed in their editor. */
  async stageIfFinished({ path, hunks }: ExplainedConflict): Promise<boolean> {
    const content = await this.stop.read(path);
    if (hunks.length === 0 || !content || findMarkerLines(content).length > 0) return false;
    const edits = { contents: new Map(), entries: new Map(), finished: [path], answers: [] };
    const undo = await withLock(this.stop.checkout, () => writeEdits(this.stop, edits));
    const answered = hunks.map((_, index) => ({ path, hunk: index + 1, choice: 'merged', effect: 'edited by hand' }));
    this.steps.push({ before: this.position, applied: { answered, staged: [path], rules: [], notices: [], undo } });
    return true;
  }

  skip(): void {
    this.steps.push({ before: this.position });
    this.position = { ...this.position, skipped: this.position.skipped + 1 };
  }

  /** False when there is nothing to undo. */
  async undo(): Promise<boolean> {
    const step = this.steps.at(-1);
    if (!step) return false;
    if (step.applied) await withLock(this.stop.checkout, step.applied.undo);
    this.steps.pop();
    this.position = step.before;
    return true;
  }

  private async refresh(): Promise<void> {
    const stop = await findStop({ ...this.options, branch: this.stop.branch ?? undefined });
    if (stop.plan.tree !== this.stop.plan.tree) throw refuse('no-conflicts', 'Another merge has started meanwhile.');
    this.stop = stop;
  }

  private listLaterFiles(): ExplainedConflict[] {
    return this.files.slice(this.position.file + 1).filter(({ path }) => this.stop.open.includes(path));
  }

  private async pick({ conflict, question }: Turn, take: string, { all, always }: Reach): Promise<Picked[]> {
    const wholeFile = conflict.hunks.length > 0 && take !== SUGGESTED && pickChoice(conflict, conflict, take);
    if (wholeFile) return [wholeFile];
    const here = all || always ? listQuestions(conflict).slice(this.position.skipped) : [question];
    const alike = all ? this.listAlike(conflict) : [];
    const others = await mapInBatches(alike, ({ path }) => explainConflict(this.stop, this.history, path));
    return [
      ...here.flatMap((one) => pickChoice(conflict, one, take) ?? []),
      ...others.flatMap((other) => pickChoice(other, other, take) ?? []),
    ];
  }
}
