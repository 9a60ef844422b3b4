// A manager's file only describes it. It reads no file and starts no process, so the entry without git can load it.

/** What the managers of one language share. */
export interface Ecosystem {
  /** The file in which a project lists its dependencies. */
  dependencyFile: string;
  /** The names of all files that a lockfile is worked out from. */
  inputs: RegExp;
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
  /** Installs what the lockfile pins. It must refuse a lockfile that is out of step, unless `verify` does. */
  install: string;
  /** Runs before `install`. It fails if the lockfile is out of step, and installs nothing. */
  verify?: string;
  /** Installs where there is no lockfile, if `install` cannot. */
  installUnlocked?: string;
  /** Default: the manager's name and `--version`. */
  version?: string;
  /** Undefined removes a variable. */
  env?: NodeJS.ProcessEnv;
  /** Further variables, for `install` alone. */
  installEnv?: NodeJS.ProcessEnv;
}

/** A settings file that can forbid the manager to write its lockfile. Regeneration uses a thawed copy. */
export interface Freezing {
  inFile: string;
  thaw(settings: string): string;
  /** For a manager that does not run in a scratch copy: the variable that names the folder of that file. */
  folderVariable?: string;
}

/** The commands that we advise the user to run for newer versions. */
export interface UpdateAdvice {
  all: string;
  some(packages: string[]): string;
}

/** The folder that an ecosystem's packages are installed in. All paths here start from inside that folder. */
export interface InstallLayout {
  folder: string;
  /** Whether something other than the manager wrote this, such as a tool's cache. It is never copied. */
  isForeign(path: string, name: string): boolean;
  /** Paths that may be newer than the record without any package having changed. */
  changesFreely: RegExp;
  /** Matches the folder of a package that the project's own code can load. */
  topPackage: RegExp;
  /** Matches the start of a path, up to the end of the folder of the package that it is in. */
  packageOf: RegExp;
}

/** What a package can require of the machine, in npm's words. */
export interface Machine {
  os: string;
  cpu: string;
  libc: string;
}

/** What a manager says that it installed. These paths start from the project's folder. */
export interface InstallRecord {
  /** The packages that must be there. Empty for a manager that notices a missing one by itself. */
  paths: string[];
  /** Whether the manager put this package there. */
  has(path: string, isLink: boolean): boolean;
}

/** What we must know to use an install a second time, whether by copying it or by not running it again. */
export interface InstalledFiles {
  layout: InstallLayout;
  /** Matches a lockfile whose install reads a local folder, so that any edit can change the result. */
  localFolders: RegExp;
  /** Without a record, nothing vouches for an install, and it is never copied. */
  record?: {
    /** In the folder of installed files. */
    files: string[];
    /** Undefined unless the files' texts show a whole install of this lockfile. May throw on broken ones. */
    read(texts: string[], lockText: string, machine: Machine): InstallRecord | undefined;
    /** Whether the record and `verify` together prove all that `install` would. */
    isProof?: boolean;
    /** Whether the manager writes the record first, and runs the packages' install scripts afterwards. */
    precedesBuilds?: boolean;
  };
}

/** Everything that forkline knows about one package manager. */
export interface Manager<Name extends string = string> {
  name: Name;
  ecosystem: Ecosystem;
  /** File names. Where a project has several, the manager reads the first. */
  lockfiles: string[];
  /** May throw on a broken lockfile. */
  readPins(lockText: string): Pin[];
  commands: ManagerCommands;
  /** The commands that differ in this version. Throws if forkline cannot work with it. */
  adaptCommands?(version: Version): Partial<ManagerCommands>;
  /** For a `lock` that moves only the packages named after it: those that a refusal says must move. */
  findBlockers?(refusal: string): string[];
  freezing?: Freezing;
  /** Settings that a project often keeps out of git, such as its registry and the token for it. */
  localSettings?: string[];
  update: UpdateAdvice;
  /** What the user runs to install. Default: the manager's name and `install`. */
  installAdvice?: string;
  installed?: InstalledFiles;
  /** Files besides lockfiles that an install rewrites, and that we put back. */
  rewrittenByInstall?: string[];
  /** A manager that is left out when both have a lockfile in one folder. */
  replaces?: string;
  /** Releases that go by the same name and need a description of their own. */
  variant?: {
    manager: Manager<Name>;
    wrote(lockText: string): boolean;
    /** Matches a `packageManager` field that asks for the variant, which may then convert the lockfile. */
    declaredAs: RegExp;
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
  /** Writes its lockfile from another manager's, keeping the pins. `from` has the names of those that it reads. */
  imports?: { command: string; from: string[] };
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
  /** The one of its lockfiles that is not text. */
  binaryLockfile?: string;
  /** `line` shows that the lockfile depends on the code in `files`, which we do not run. It may then not change. */
  needsScripts?: { line: RegExp; files: string[]; reason: string };
  /** Undoes what locking in another folder did to the lockfile. */
  repair?(lock: { before: string; after: string; packageJson?: Record<string, unknown> }): string;
}
