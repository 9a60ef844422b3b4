export type { PhaseOneOptions } from './attempt/work.js';
export type { CheckReport, Finding, ManifestEdit, Violation } from './audit/types.js';
export { type AcceptOptions, type AcceptResult, accept } from './commands/accept/accept.js';
export { type CheckOptions, check } from './commands/check/check.js';
export { type ConflictsOptions, type ConflictsResult, conflicts } from './commands/conflicts/conflicts.js';
export { type CreateOptions, type CreateResult, create } from './commands/create/create.js';
export { type DiffOptions, type DiffResult, diff } from './commands/diff/diff.js';
export { type DoctorResult, doctor } from './commands/doctor/doctor.js';
export { type FeaturesOptions, listFeatures } from './commands/features/features.js';
export { type GeneratedHop, type GenerateHopOptions, generateHop } from './commands/hops/generate.js';
export { type HopsReport, type ValidateHopsOptions, validateHops } from './commands/hops/validate.js';
export { type InitOptions, type InitResult, init } from './commands/init/init.js';
export { type InstallResult, install } from './commands/install/install.js';
export { type OutdatedOptions, outdated } from './commands/outdated/outdated.js';
export { type PickOptions, pick } from './commands/pick/pick.js';
export { type ReplayOptions, type ReplayResult, replay } from './commands/replay/replay.js';
export { type ReportOptions, report } from './commands/report/report.js';
export { type AnswerOptions, type AnswerResult, answerConflicts } from './commands/resolve/answer-conflicts.js';
export { type ResolveOptions, resolve } from './commands/resolve/resolve.js';
export { rollback } from './commands/rollback/rollback.js';
export {
  addSkills,
  removeSkills,
  type SkillsOptions,
  type SkillsResult,
  type UpdateSkillsOptions,
  type UpdateSkillsResult,
  updateSkills,
} from './commands/skills/change.js';
export { type ListSkillsOptions, listSkills, type SkillList } from './commands/skills/list.js';
export { type SkipOptions, skip } from './commands/skip/skip.js';
export { type StatusOptions, status } from './commands/status/status.js';
export { type SuggestOptions, type SuggestResult, suggest } from './commands/suggest/suggest.js';
export { type UninstallResult, uninstall } from './commands/uninstall/uninstall.js';
export {
  type AttemptOptions,
  abort,
  type PromoteOptions,
  promote,
  type ResumeOptions,
  resume,
} from './commands/upgrade/finish.js';
export { planUpgrade, type UpgradeOptions, upgrade } from './commands/upgrade/upgrade.js';
export { mergeFile } from './engine/index.js';
export type { Choice, Hunk, MergeInput, MergeOptions, MergeResult, Resolution } from './engine/types.js';
export type { Outcome, PlanFile } from './plan/types.js';
export type { Manifest, Pattern, RuleOptions, Strategy } from './project/manifest/schema.js';
export type { State } from './project/manifest/state.js';
export type { CommonOptions } from './project/options.js';
export type { ExplainedConflict, ExplainedHunk } from './report/conflicts/types.js';
export { renderHtml } from './report/html/render.js';
export { type MarkdownOptions, renderMarkdown } from './report/markdown/render.js';
export type { MergeReport } from './report/merge-report.js';
export type { AbortResult, CheckResult, PromoteResult, RollbackResult, UpgradeResult } from './report/result.js';
export type { OutdatedResult, Report, StatusResult } from './report/views.js';
export type { Hop } from './sources/hops/schema.js';
export type { FeaturesResult, SkipResult } from './sources/picks/results.js';
export type { Skill } from './sources/skills/types.js';
export { EXIT, ForklineError } from './system/errors.js';
export type { Notice, Progress } from './system/notice.js';
