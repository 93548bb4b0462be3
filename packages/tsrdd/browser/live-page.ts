// Runs in the browser. It applies the server's updates in place, and keeps the reader's place.
import morphdom from './morphdom.js';

/** As in src/monitoring/report/changes.ts. */
interface Update {
  readonly order?: readonly string[];
  readonly changed: Readonly<Record<string, string>>;
  readonly isLast: boolean;
}

const main = document.querySelector('main')!;
let order: readonly string[] = [...main.children].map(({ id }) => id);
/** The jobs that the reader has folded or unfolded. */
const toggled = new Set<string>();
/** Sections in which some text was left as it was, because it was selected. */
let behind: Record<string, string> = {};

/** The elements in whose own text the selection begins and ends. A change there would undo it. */
function selectedElements(): Element[] {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  return [selection.anchorNode, selection.focusNode].flatMap((node) =>
    node instanceof Text && node.data.trim() ? node.parentElement! : [],
  );
}

/** False if some of it had to wait. */
function morph(element: Element, source: string, held: readonly Element[]): boolean {
  let isWhole = true;
  morphdom(element, source, {
    onBeforeElUpdated(from, to) {
      // The server may unfold a job that the reader has not touched, and never folds one.
      if (from instanceof HTMLDetailsElement && (from.open || toggled.has(from.id)))
        to.toggleAttribute('open', from.open);
      if (from.isEqualNode(to)) return false;
      isWhole &&= !held.includes(from);
      return !held.includes(from);
    },
  });
  return isWhole;
}

function isInUse(section: Element): boolean {
  return (
    section.matches(':hover, :focus-within') ||
    (toggled.has(section.id) && section.hasAttribute('open')) ||
    selectedElements().some((element) => section.contains(element))
  );
}

/** No section that is there is ever moved, which would lose its focus and how far it is scrolled. */
function apply(update: Update): void {
  const sources = { ...behind, ...update.changed };
  const held = update.isLast ? [] : selectedElements();
  order = update.order ?? order;
  behind = {};
  let previous: Element | undefined;
  for (const id of order) {
    const element = document.getElementById(id);
    if (element === null)
      (previous ?? main).insertAdjacentHTML(previous ? 'afterend' : 'afterbegin', sources[id]);
    else if (id in sources && !morph(element, sources[id], held)) behind[id] = sources[id];
    previous = document.getElementById(id)!;
  }
  const wanted = new Set(order);
  for (const section of Array.from(main.children))
    if (!wanted.has(section.id) && !(section instanceof HTMLDetailsElement && isInUse(section)))
      section.remove();
}

/** What must stay where it is on the screen, best first. At the top of the page, only a job under the pointer. */
function anchors(): Element[] {
  const pointed = [...main.querySelectorAll(scrollY > 0 ? ':hover' : 'details:hover')].reverse();
  if (scrollY === 0) return pointed;
  const isVisible = (element: Element): boolean => {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  const used = [...main.querySelectorAll(':focus'), ...selectedElements()];
  return [
    ...pointed.filter((element) => !(element instanceof SVGElement)),
    ...[...used, ...main.children].filter(isVisible),
  ];
}

function keepingPlace(change: () => void): void {
  const places = anchors().map((element) => ({ element, top: element.getBoundingClientRect().top }));
  const { style } = document.body;
  // So that the page can scroll as far as it must, however short it becomes.
  const allowScroll = (to: number): void => void (style.minHeight = to > 0 ? `${to + innerHeight}px` : '');
  if (scrollY > 0) style.minHeight = `${document.body.offsetHeight}px`;
  change();
  const place = places.find(({ element }) => element.isConnected);
  const to = scrollY + (place ? place.element.getBoundingClientRect().top - place.top : 0);
  allowScroll(to);
  if (to !== scrollY) scrollTo(scrollX, to);
}

/** The running jobs keep the most room that they have needed, so that what is below does not jump with each stage. */
function reserveRoom(isLive: boolean): void {
  const height = isLive ? document.getElementById('running')!.offsetHeight : 0;
  main.style.setProperty('--running-height', `${Math.min(height, innerHeight / 2)}px`);
}

main.addEventListener('click', ({ target }) => {
  const job = (target as Element).closest('summary')?.parentElement;
  if (job) toggled.add(job.id);
  const link = (target as Element).closest('a');
  if (link) document.getElementById(link.hash.slice(1))?.toggleAttribute('open', true);
});

const { version } = document.querySelector('script')!.dataset;
const updates = new EventSource(`${location.pathname}/changes?${version}`);
updates.addEventListener('message', ({ data }) => {
  const update = JSON.parse(data as string) as Update;
  if (update.isLast) updates.close();
  keepingPlace(() => {
    reserveRoom(!update.isLast);
    apply(update);
  });
});
updates.addEventListener('error', () => {
  // The browser keeps trying, and the next update puts the status right.
  const badge = document.querySelector('#status > strong')!;
  badge.className = 'failed';
  badge.textContent = 'Ended without a word, or out of reach. This is the last that was seen.';
});
