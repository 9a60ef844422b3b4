import type { Project } from '../project/project.js';
import type { Notice } from '../system/notice.js';
import type { Plan } from './types.js';

/** One piece of work on a temporary branch. Plain data, because it waits in the journal of an unfinished attempt. */
export interface Step {
  /** Chooses the handler. Released kinds, and their fields, must stay readable. */
  kind: string;
  /** For people: `Merge upstream/main`. */
  title: string;
}

/** A commit that a step wants on the temporary branch. */
export interface StepChange {
  plan: Plan;
  message: string;
  /** Parents besides the branch's own tip: upstream's commit for a merge, none for a squash or a pick. */
  parents: string[];
}

export interface StepResult {
  /** Missing when there is nothing to do. */
  change?: StepChange;
  /** Steps to run straight after this one. */
  next?: Step[];
  /** The step is given up, and the others go on. The attempt then ends with exit status 1. */
  setAside?: { reason: string; conflicts: string[]; hints: string[] };
  notices?: Notice[];
}

export interface StepContext {
  project: Project;
  /** The tip of the temporary branch. In a dry run it is a throwaway commit. */
  head: string;
  /** The real branch's commit that the attempt started from. */
  start: string;
  /** The steps before this one. */
  earlier: StepRecord[];
}

/** Plans a step. It writes git objects only, and may be called again after an interruption. */
export type StepHandler<Kind extends Step = Step> = (context: StepContext, step: Kind) => Promise<StepResult>;

/** Handlers by kind, each loaded when it is first needed. */
export type StepHandlers = Record<string, () => Promise<StepHandler<never>>>;

export interface StepRecord {
  step: Step;
  outcome: 'applied' | 'nothing-to-do' | 'set-aside';
  /** The extra parents of its commit. */
  parents?: string[];
  setAside?: StepResult['setAside'];
}
