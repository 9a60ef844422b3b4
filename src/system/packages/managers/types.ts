// A manager's file only describes it. It reads no file and starts no process, so the entry without git can load it.

/** What the managers of one language share. */
export interface Ecosystem {
  /** The file in which a project lists its dependencies. */
  dependencyFile: string;
  /** Files whose checksum is in the lockfile, when it names them. */
  checksummedFiles?: RegExp;
}

export interface Version {
  major: number;
  minor: number;
}

/** A package, and a version of it that a lockfile holds. */
export type Pin = [name: string, version: string];

/** No command may run a package's scripts. Each is split at spaces, and no shell sees it. */
export interface ManagerCommands {
  /** Brings the lockfile into step with the dependency files, keeping every pin that still fits. */
  lock: string;
  /** Installs what the lockfile pins. */
  install: string;
  /** The second try, when the output of `install` shows that the lockfile is out of step. */
  outOfStep?: { sign: RegExp; install: string };
  /** Installs where there is no lockfile, if `install` cannot. */
  installUnlocked?: string;
  /** Default: the manager's name and `--version`. */
  version?: string;
  /** Undefined removes a variable. */
  env?: NodeJS.ProcessEnv;
}

/** The commands that we advise the user to run for newer versions. */
export interface UpdateAdvice {
  all: string;
  some(packages: string[]): string;
}

/** Everything that forkline knows about one package manager. */
export interface Manager<Name extends string = string> {
  name: Name;
  ecosystem: Ecosystem;
  /** File names. Where a project has several, the manager reads the first. */
  lockfiles: string[];
  /** May throw on a broken lockfile. */
  readPins(lockText: string): Pin[];
  /** By file name, the dotted paths of the fields that reach the lockfile. `*` stands for the whole file. */
  recordedFields: Record<string, string[]>;
  /** Further fields that count in the dependency file of a workspace's member. */
  memberFields?: string[];
  /** Files that reach the lockfile and are programs, so that any change to their code counts. */
  recordedPrograms?: { name: RegExp; onlyIfLockfileHas?: RegExp }[];
  commands: ManagerCommands;
  /** In place of `commands.lock`, where that depends on the version. Throws if this version cannot keep the pins. */
  chooseLockCommand?(version: Version): string;
  update: UpdateAdvice;
  /** Files besides lockfiles that an install rewrites, and that we put back. */
  rewrittenByInstall?: string[];
  /** A manager that is left out when both have a lockfile in one folder. */
  replaces?: string;
  /** Releases that go by the same name and need a description of their own. */
  variant?: {
    manager: Manager<Name>;
    wrote(lockText: string): boolean;
    /** Whether this version is the variant. Throws if the lockfile is not for this version. */
    isVersion(version: Version, lockText: string): boolean;
  };
}

/** What a workflow's job needs, to install a project that has forkline among its dependencies. */
export interface CiSteps {
  /** GitHub actions that provide the manager. */
  actions?: string[];
  /** Commands that provide the manager. */
  setup?: string[];
  install: string;
  /** What starts forkline, where it may not be in `node_modules`. */
  program?: string;
}

/** A JavaScript manager. A project chooses one of these, and its lockfile is regenerated in a scratch copy. */
export interface JsManager<Name extends string = string> extends Manager<Name> {
  /** In a folder with several managers' lockfiles, the lowest number is taken for the project's own. */
  detectionRank: number;
  /** Lists a workspace's members. It shows a project of this manager even without a lockfile. */
  workspaceFile?: string;
  /** What it reads in place of a `package.json`. */
  otherPackageFiles?: string[];
  /** A project with its lockfile is installed even when it has no dependencies. */
  alwaysInstalls?: boolean;
  /** Followed by `name@version`. */
  addCommand: string;
  /** `declared` is the `packageManager` of `package.json`. `lockText` is missing where there is no lockfile. */
  planCi(project: { declared: string; lockText?: string }): CiSteps;
  scratch: ScratchNeeds;
}

/** How to regenerate a manager's lockfile in a scratch copy of the project. */
export interface ScratchNeeds {
  /** Copied from the project, and from the folders above it. */
  settingsFiles?: string[];
  /** Copied whole, except for what `installed` matches. */
  settingsFolder?: string;
  /** Settings that name further files to copy. The pattern's first group is the path. */
  namedFiles?: { inFile: RegExp; pattern: RegExp };
  /** Paths that an install makes besides `node_modules`. They are never copied. */
  installed?: RegExp;
  /** Settings that would keep the lockfile from being written, and are taken out of the copy. */
  freezing?: { inFile: string; pattern: RegExp };
  /** The one of its lockfiles that is not text. */
  binaryLockfile?: string;
  /** A line which shows that the lockfile depends on code that we do not run. Such a lockfile may not change. */
  needsScripts?: { line: RegExp; reason: string };
  /** Undoes what locking in another folder did to the lockfile. */
  repair?(lock: { before: string; after: string; packageJson?: Record<string, unknown> }): string;
}
