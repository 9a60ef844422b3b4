import type { FeatureRecord } from '../../project/manifest/state.js';
import type { Notice } from '../../system/notice.js';
import type { SurveyedFeature } from './survey.js';

export interface FeaturesResult {
  base: string;
  target: string;
  /** For people: `upstream/main`. */
  label: string;
  /** Oldest first, as are those in `maintenance`. */
  features: SurveyedFeature[];
  maintenance: SurveyedFeature[];
  notices: Notice[];
}

export interface SkipResult {
  status: 'skipped' | 'unskipped' | 'unchanged';
  /** The skips that were recorded or removed. */
  features: FeatureRecord[];
  realBranch: string;
  /** The commit that holds the state file's change, and nothing else. */
  commit: string | null;
  notices: Notice[];
}
