import { posix } from 'node:path';
import { compileTransforms, listRenames, type Transformer } from '../../../plan/transforms/transformer.js';
import { isOwnFile } from '../../../project/manifest/own-files.js';
import type { Entry } from '../../../system/git/trees.js';
import { hashBlob } from '../../../system/git/write-tree.js';
import { listParents } from '../../../system/text/path-bytes.js';
import type { History, UpstreamFile, Version } from './history.js';
import { type Contents, countShared, toLineSet } from './lines.js';

// Each of the project's files votes against the versions of it that it cannot have come from. A whole vote is 1.

/** People delete files, so a missing one says less than one that is there. */
const MISSING = 0.4;
/** A folder that is missing altogether counts as this many missing files, however large it is. */
const MISSING_FOLDER = 2;
/** An edited file, against the commits that lack it. */
const UNEXPLAINED = 0.8;
/** Copying often loses modes. */
const OTHER_MODE = 0.05;
/** People delete lines, but seldom write the very line that upstream has. */
const MISSING_LINE = 0.5;
/** The lines of difference that make half a vote. */
const HALF_VOTE_LINES = 1;

/** What one state of the project's files says about each version of upstream's. It sets their costs. */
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

  /** Judges by ids alone, which is quick enough for all of history. */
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
      version.cost = version.mode === this.own.get(file)?.mode ? 0 : OTHER_MODE;
      this.identical.add(version);
    }
    return true;
  }

  /** A file with upstream's name and content, in a folder of the project's own, was moved. Gives the files not found. */
  private recogniseMoved(missing: UpstreamFile[], entries: Entry[]): UpstreamFile[] {
    const placed = new Set(this.own.values());
    const keyOf = (path: string, oid: string): string => `${oid} ${posix.basename(path)}`;
    const empty = entries[0] && hashBlob(Buffer.of(), entries[0].oid);
    const strays = new Map(entries.map((entry) => [keyOf(entry.path, entry.oid), entry]));
    // Content that the project also has in its place, or that is empty, proves no move.
    for (const { path, oid } of entries) if (oid === empty) strays.delete(keyOf(path, oid));
    for (const { path, oid } of placed) strays.delete(keyOf(path, oid));
    return missing.filter((file) => {
      const own = Array.from(file.versions.values(), ({ oid }) => strays.get(keyOf(file.path, oid))).find(Boolean);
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
      setCosts(file, MISSING * Math.min(1, MISSING_FOLDER / (sizes.get(gone[i]) ?? 1)), 0);
    });
  }

  /** With the rename and CRLF undone, the file may be one of upstream's after all. */
  private async weighUnknown(file: UpstreamFile, undo: Transformer): Promise<void> {
    const own = this.own.get(file) as Entry;
    setCosts(file, 0, UNEXPLAINED);
    const text = await this.contents.readText(own, { generated: undo.editsContents });
    if (text === undefined) return;
    const unix = text.replaceAll('\r\n', '\n');
    const forms = new Set([undo.text(text, file.path), unix, undo.text(unix, file.path)]);
    forms.delete(text);
    const ids = Array.from(forms, (form) => hashBlob(Buffer.from(form), own.oid));
    if (ids.length > 0 && this.recognise(file, (version) => ids.includes(version.oid))) return;
    if ((await this.contents.readText(own)) !== undefined) this.edited.set(file, text);
  }

  /** Judges these versions of an edited file by their lines. The nearest costs nothing. */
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
      return (theirs.size - shared) * MISSING_LINE + (lines.size - shared);
    });
    const least = Math.min(...distances);
    // A file that was written afresh is nearest to the shortest version, which says nothing.
    const weight = Math.min(1, resemblance * 2);
    setCosts(file, weight, UNEXPLAINED * weight);
    versions.forEach((version, i) => {
      const excess = (distances[i] as number) - least;
      version.cost = (weight * excess) / (excess + HALF_VOTE_LINES);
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
