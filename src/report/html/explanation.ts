import { describeSuggestion, isHunk, listQuestions, outlineParties } from '../conflicts/outline.js';
import type { ExplainedConflict } from '../conflicts/types.js';
import { html, type Markup } from './markup.js';

/** Who changed each place and what is known about it. The comparison below it shows the code. */
export function renderExplanation(conflict: ExplainedConflict): Markup {
  const items = listQuestions(conflict).map((question, position) => {
    const parties = outlineParties(question, 0).map(
      ({ party, title, commits }) =>
        html`<p><b class="by-${party}">${title}</b> ${commits.length > 0 && html`<span>${commits.join('; ')}</span>`}</p>`,
    );
    const suggestion = describeSuggestion(question);
    return html`<li>
      ${isHunk(question) && html`<h4>Hunk ${position + 1}, at line ${question.place.line}</h4>`}
      ${parties}${question.notes.map((note) => html`<p>${note}</p>`)}
      ${suggestion && html`<p><b>${suggestion}</b></p>`}
    </li>`;
  });
  return html`<ul class="explained">${items}</ul>`;
}
