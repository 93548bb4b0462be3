import type { Cell, Part, Table } from './document.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 1040px; margin: 2rem auto; padding: 0 1rem }
h2 { margin: 2.5rem 0 .5rem; font-size: 1.25rem }
p { color: #57606a; max-width: 80ch; margin: .5rem 0 }
.scroll { overflow-x: auto; margin: 1rem 0 }
svg { display: block; width: 100%; min-width: 640px; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; min-width: 50% }
th, td { padding: .35rem .75rem; border-bottom: 1px solid #d8dee4; text-align: right; vertical-align: top; white-space: nowrap }
th { border-bottom-color: #57606a }
.words { text-align: left; white-space: normal }
small { display: block; color: #57606a; font-weight: 400 }
.good { color: #116329; font-weight: 600 }
.bad { color: #b3261e; font-weight: 600 }
`;

/** One page that loads nothing and runs no script. */
export function toHtml(title: string, parts: readonly Part[]): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escape(title)}</title>
<style>${STYLE}</style>
<h1>${escape(title)}</h1>
${parts.map(sectionOf).join('\n')}
</html>
`;
}

function sectionOf({ heading, text = [], charts = [], table }: Part): string {
  return [
    `<section><h2>${escape(heading)}</h2>`,
    ...text.map((paragraph) => `<p>${escape(paragraph)}</p>`),
    ...charts.map(
      ({ svg, alt }) => `<div class="scroll" role="img" aria-label="${escape(alt)}">${svg}</div>`,
    ),
    table ? tableOf(table) : '',
    '</section>',
  ].join('\n');
}

function tableOf({ header, rows, textColumns = 1 }: Table): string {
  const rowOf = (tag: string, cells: readonly Cell[]): string =>
    `<tr>${cells.map((cell, i) => `<${tag}${i < textColumns ? ' class="words"' : ''}>${cellOf(cell)}</${tag}>`).join('')}</tr>`;
  const body = rows.map((row) => rowOf('td', row)).join('\n');
  return `<div class="scroll"><table><thead>${rowOf('th', header)}</thead><tbody>${body}</tbody></table></div>`;
}

function cellOf(cell: Cell): string {
  if (typeof cell === 'string') return escape(cell);
  const text = cell.tone ? `<span class="${cell.tone}">${escape(cell.text)}</span>` : escape(cell.text);
  return cell.note ? `${text}<small>${escape(cell.note)}</small>` : text;
}

function escape(text: string): string {
  return text.replaceAll(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
