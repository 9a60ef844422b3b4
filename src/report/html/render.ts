import { createHash } from 'node:crypto';
import { describeStatus } from '../phrases.js';
import type { Report } from '../views.js';
import { renderFiles } from './files.js';
import { type Content, html, Markup } from './markup.js';
import {
  renderCallouts,
  renderChecks,
  renderFollowUps,
  renderManifestEdit,
  renderNews,
  renderNotes,
  renderProblems,
  renderUndo,
} from './panels.js';
import { listAreas, renderHistory, renderMap } from './pictures.js';
import { SCRIPT } from './script.js';
import { FILE_STYLE } from './style-files.js';
import { PAGE_STYLE } from './style-page.js';

const STYLE = PAGE_STYLE + FILE_STYLE;

function allowByHash(source: string): string {
  return `'sha256-${createHash('sha256').update(source).digest('base64')}'`;
}

/** The report as one page that loads nothing and runs no script but its own. */
export function renderHtml(report: Report): string {
  const { title, files, risk, status, source, createdAt, realBranch } = report;
  const { verdict, detail, tone } = describeStatus(report);
  const areas = listAreas(report);
  const policy = `default-src 'none'; style-src ${allowByHash(STYLE)}; script-src ${allowByHash(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  const parts: Record<string, Content> = {
    brings: renderCallouts(report),
    files: files.length > 0 && renderFiles(report, areas),
    checks: renderChecks(report),
    upstream: renderNews(report),
    undo: renderUndo(report),
  };
  const links = Object.entries({ files: 'Files', checks: 'Checks', upstream: 'Upstream', undo: 'Undo' }).map(
    ([id, name]) => Boolean(parts[id]) && html`<a href="#${id}">${name}</a>`,
  );
  const rating = html`<p class="rating"><span class="risk risk-${risk.level}">${risk.level} risk</span> <span>${risk.reason}</span></p>`;
  // Check results go near the top. If no check ran, the note that says so goes further down.
  const ran = report.checks.length > 0;
  return html`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${policy}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${title}: ${verdict}</title>
      <style>${new Markup(STYLE)}</style>
    </head>
    <body>
      <nav aria-label="Sections"><div>
        <span class="brand">
          <svg viewBox="0 0 24 16" aria-hidden="true"><path class="line ours" d="M1 8H6C12 8 11 2 17 2H23"/><path class="line theirs" d="M1 8H6C12 8 11 14 17 14H23"/></svg>forkline
        </span>
        ${links}<button type="button" id="theme" class="scripted" aria-pressed="false">Dark</button>
      </div></nav>
      <main>
        <header>
          <div>
            <p class="eyebrow">${source === 'plan' && 'Plan: '}${title} into ${realBranch}</p>
            <h1>${verdict}</h1>
            <p class="lede">${detail}</p>
            ${status !== 'up-to-date' && rating}
          </div>
          ${status !== 'up-to-date' && renderHistory(report, tone)}
        </header>
        ${renderProblems(report)}${renderManifestEdit(report)}${ran && parts.checks}
        <div class="overview">${files.length > 0 && renderMap(areas)}${renderFollowUps(report)}</div>
        ${parts.brings}${renderNotes(report)}${parts.files}${!ran && parts.checks}${parts.upstream}${parts.undo}
      </main>
      <footer>
        <p class="scripted"><kbd>/</kbd> filter <kbd>j</kbd><kbd>k</kbd> next and previous file <kbd>Enter</kbd> open <kbd>Esc</kbd> clear <kbd>w</kbd> wider code <kbd>t</kbd> light or dark</p>
        <p><time datetime="${createdAt}">${createdAt.slice(0, 16).replace('T', ' ')} UTC</time></p>
      </footer>
      <script>${new Markup(SCRIPT)}</script>
    </body>
    </html>
  `.source;
}
