import { posix } from 'node:path';
import { compileTransforms, listRenames, type Transformer } from '../../../plan/transforms/transformer.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import { hashBlob } from '../../../system/git/write-tree.js';
import { listParents } from '../../../system/text/path-bytes.js';
import type { History, UpstreamFile, Version } from './history.js';
import { type Contents, countShared, toLineSet } from './lines.js';

// To find the commit that a project was copied from, each version of each upstream file gets a cost: 0 if the project's
// file fits it, and up to 1 if the project cannot have come from it. The commit whose files cost least is the best
// match.

/** The cost of a file that the project lacks. It is low because people often delete files. */
const MISSING_FILE_COST = 0.4;
/** A folder that is missing altogether counts as this many missing files, however large it is. */
const FILES_PER_MISSING_FOLDER = 2;
/** The cost for a commit that lacks a file which the project has in an edited form. */
const EDITED_FILE_COST = 0.8;
/** The cost of a different file mode. It is tiny because copying often loses modes. */
const OTHER_MODE_COST = 0.05;
/**
 * A line that the project lacks counts for less than an extra one: people delete lines, but seldom write exactly the
 * line that upstream has.
 */
const MISSING_LINE_WEIGHT = 0.5;
/** A version that is this many lines further away than the nearest one gets half the full cost. */
const HALF_COST_LINES = 1;

/** Compares one snapshot of the project's files with upstream's history, and sets the cost of each version. */
export class Evidence {
  /** The project's file for each of upstream's paths, where it has one. */
  readonly own = new Map<UpstreamFile, Entry>();
  /** The versions that the project has unchanged, transforms and line ends aside. */
  readonly identical = new Set<Version>();
  /** The project's text files that are no version of upstream's. */
  readonly edited = new Map<UpstreamFile, string>();
  readonly contents: Contents;
  readonly transformer: Transformer;

  constructor(contents: Contents, transformer: Transformer) {
    this.contents = contents;
    this.transformer = transformer;
  }

  ignores(file: UpstreamFile): boolean {
    return isOwnFile(file.path) || this.transformer.excludes(file.path);
  }

  /** Sets costs by comparing blob ids, which is quick enough to do for all of history. */
  async weighIds(history: History, entries: Entry[]): Promise<void> {
    const byPath = new Map(entries.map((entry) => [entry.path, entry]));
    const missing: UpstreamFile[] = [];
    const unknown: UpstreamFile[] = [];
    for (const file of history.files.values()) {
      const own = byPath.get(this.transformer.path(file.path)) ?? byPath.get(file.path);
      if (this.ignores(file)) setCosts(file, 0, 0);
      else if (!own) missing.push(file);
      else {
        this.own.set(file, own);
        if (!this.recognise(file, (version) => version.oid === own.oid)) unknown.push(file);
      }
    }
    this.weighMissing(this.recogniseMoved(missing, entries), entries);
    const rename = listRenames(this.transformer.settings).map(({ from, to }) => ({ from: to, to: from }));
    const undo = compileTransforms({ rename });
    await Promise.all(unknown.map((file) => this.weighUnknown(file, undo)));
  }

  private recognise(file: UpstreamFile, isOwn: (version: Version) => boolean): boolean {
    const matches: Version[] = [];
    for (const version of file.versions.values()) if (isOwn(version)) matches.push(version);
    if (matches.length === 0) return false;
    setCosts(file, 1, 1);
    for (const version of matches) {
      version.cost = version.mode === this.own.get(file)?.mode ? 0 : OTHER_MODE_COST;
      this.identical.add(version);
    }
    return true;
  }

  /**
   * Recognises moved files, which have upstream's name and content in another folder. Returns the files that are still
   * missing.
   */
  private recogniseMoved(missing: UpstreamFile[], entries: Entry[]): UpstreamFile[] {
    const placed = new Set(this.own.values());
    const keyOf = (path: string, oid: string): string => `${oid} ${posix.basename(path)}`;
    const empty = entries[0] && hashBlob(Buffer.of(), entries[0].oid);
    const unmatched = new Map(entries.map((entry) => [keyOf(entry.path, entry.oid), entry]));
    // An empty file, or a duplicate of one that is in its usual place, is no evidence of a move.
    for (const { path, oid } of entries) if (oid === empty) unmatched.delete(keyOf(path, oid));
    for (const { path, oid } of placed) unmatched.delete(keyOf(path, oid));
    return missing.filter((file) => {
      const own = Array.from(file.versions.values(), ({ oid }) => unmatched.get(keyOf(file.path, oid))).find(Boolean);
      if (own) this.own.set(file, own);
      return !own || !this.recognise(file, (version) => version.oid === own.oid);
    });
  }

  private weighMissing(files: UpstreamFile[], entries: Entry[]): void {
    const folders = new Set(entries.flatMap(({ path }) => listParents(path)));
    const gone = files.map(({ path }) => listParents(this.transformer.path(path)).find((one) => !folders.has(one)));
    const sizes = new Map<string | undefined, number>();
    for (const folder of gone) sizes.set(folder, folder ? (sizes.get(folder) ?? 0) + 1 : 1);
    files.forEach((file, i) => {
      setCosts(file, MISSING_FILE_COST * Math.min(1, FILES_PER_MISSING_FOLDER / (sizes.get(gone[i]) ?? 1)), 0);
    });
  }

  /** With the rename and CRLF undone, the file may be one of upstream's after all. */
  private async weighUnknown(file: UpstreamFile, undo: Transformer): Promise<void> {
    const own = this.own.get(file) as Entry;
    setCosts(file, 0, EDITED_FILE_COST);
    const text = await this.contents.readText(own, { generated: undo.editsContents });
    if (text === undefined) return;
    const unix = text.replaceAll('\r\n', '\n');
    const forms = new Set([undo.text(text, file.path), unix, undo.text(unix, file.path)]);
    forms.delete(text);
    const ids = Array.from(forms, (form) => hashBlob(Buffer.from(form), own.oid));
    if (ids.length > 0 && this.recognise(file, (version) => ids.includes(version.oid))) return;
    if ((await this.contents.readText(own)) !== undefined) this.edited.set(file, text);
  }

  /** Sets the costs of an edited file's versions by comparing lines. The nearest version costs nothing. */
  async weighLines(file: UpstreamFile, versions: Version[]): Promise<void> {
    const text = this.edited.get(file) as string;
    const texts = await Promise.all(versions.map((version) => this.readVersion(version)));
    if (this.recognise(file, (version) => texts[versions.indexOf(version)] === text)) {
      this.edited.delete(file);
      return;
    }
    const lines = toLineSet(text);
    let resemblance = 0;
    const distances = texts.map((other) => {
      const theirs = toLineSet(other ?? '');
      const shared = countShared(theirs, lines);
      resemblance = Math.max(resemblance, shared / Math.max(1, Math.min(theirs.size, lines.size)));
      return (theirs.size - shared) * MISSING_LINE_WEIGHT + (lines.size - shared);
    });
    const least = Math.min(...distances);
    // A file rewritten from scratch is always nearest to the shortest version, so count it less the less it resembles
    // any.
    const weight = Math.min(1, resemblance * 2);
    setCosts(file, weight, EDITED_FILE_COST * weight);
    versions.forEach((version, i) => {
      const excess = (distances[i] as number) - least;
      version.cost = (weight * excess) / (excess + HALF_COST_LINES);
    });
  }

  /** A version's text, as the project would have it. */
  async readVersion({ file: { path }, oid, mode }: Version): Promise<string | undefined> {
    const text = await this.contents.readText({ path, oid, mode });
    return text === undefined || !this.transformer.editsContents ? text : this.transformer.text(text, path);
  }
}

function setCosts(file: UpstreamFile, present: number, absent: number): void {
  for (const version of file.versions.values()) version.cost = present;
  file.absent.cost = absent;
}
