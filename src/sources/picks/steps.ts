import type { StepHandlers } from '../../plan/step.js';

export const featureSteps: StepHandlers = {
  pick: async () => (await import('./pick-step.js')).pickFeature,
  unpick: async () => (await import('./unpick-step.js')).unpickFeature,
};
