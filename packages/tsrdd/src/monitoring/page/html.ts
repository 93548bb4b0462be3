/** Markup that is safe to put in a page. Only this module makes it. */
class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type { Markup };

export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(render).join('');
  if (typeof content === 'number') return String(Math.round(content * 100) / 100);
  return (content || '').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template in which every string stays text, in an element or a quoted attribute. */
export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part.replace(/\s*\n\s*/g, '\n') + render(contents[i])).join(''));
}

/** A part of the page that is sent, and updated, on its own. Its markup is one element, with this id. */
export interface Section {
  readonly id: string;
  readonly markup: Markup;
}

/** It is there even when empty, so that those after it never move in the document. */
export function section(id: string, content: Content, className = ''): Section {
  return { id, markup: html`<section id="${id}" class="${className}">${content}</section>` };
}

/** For what may be wider than the window. */
export function scrolling(content: Content): Markup {
  return html`<div class="scrolls" tabindex="0">${content}</div>`;
}

export function table(className: string, titles: readonly string[], rows: Content): Markup {
  return scrolling(
    html`<table class="${className}">
      <thead>
        <tr>
          ${titles.map((title) => html`<th>${title}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>`,
  );
}

/** A bar that is filled to `share`, from 0 to 1. */
export function meter(share: number): Markup {
  return html`<span class="meter"><span style="width: ${100 * share}%"></span></span>`;
}
