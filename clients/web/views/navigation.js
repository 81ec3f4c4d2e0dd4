// The view is the address's fragment, so reload and the back button keep the place.
import { currentReading } from "../model/reading.js";
import { show, state, watch } from "../model/state.js";
import { byId } from "./dom.js";

const BENCH = ["page", "text", "row", "key"]; // side by side on a wide screen
const VIEWS = ["documents", "source", "edition", ...BENCH];
const wideScreen = matchMedia("(min-width: 1000px) and (min-height: 560px)"); // as in desktop.css
const isAvailable = (view) => VIEWS.includes(view) && (Boolean(state.reading) || ["documents", "source", "key"].includes(view));

export const isWide = () => wideScreen.matches;
export const isShown = (view) => state.views.includes(view);

function render() {
  const wanted = location.hash.slice(1);
  const current = isAvailable(wanted) ? wanted : "source";
  const views = isWide() && state.reading && BENCH.includes(current) ? BENCH : [current];
  document.body.classList.toggle("bench", views === BENCH);
  for (const view of VIEWS) byId(`view-${view}`).hidden = !views.includes(view);
  for (const tab of document.querySelectorAll("nav a")) {
    const { view } = tab.dataset;
    tab.hidden = isWide() && view !== "source" && view !== "page" && (view !== "key" || Boolean(state.reading));
    tab.setAttribute("aria-current", views.includes(view) ? "page" : "false");
    tab.classList.toggle("unavailable", !isAvailable(view));
    tab.inert = !isAvailable(view);
  }
  byId("page-tab").textContent = isWide() ? "Workbench" : "Page";
  for (const button of document.querySelectorAll("[data-views]")) button.classList.toggle("elsewhere", !button.dataset.views.split(" ").includes(current));
  if (String(views) !== String(state.views)) show({ views });
  return current;
}

export function goTo(view) {
  if (location.hash !== `#${view}`) history.pushState(null, "", `#${view}`);
  byId(`view-${render()}`).focus({ preventScroll: true });
}

/** Like `watch`, but a view that is off the screen is drawn only when it comes back. */
export function watchWhileShown(view, names, draw) {
  watch([...names, "views"], () => isShown(view) && draw());
}

/** For the views of a reading: `draw` gets the corrected reading. */
export function watchReading(view, names, draw) {
  watchWhileShown(view, ["reading", "corrections", ...names], () => state.reading && draw(currentReading()));
}

/** Moves the cursor. With `extend`, the selection reaches from where it began, as long as it stays in one row. */
export function select(index, extend = false) {
  const { glyphs } = currentReading();
  if (glyphs[index]) show({ run: null, cursor: index, anchor: extend && glyphs[state.anchor]?.line === glyphs[index].line ? state.anchor : index });
}

/** Whether the selection is being retyped as words. Any other selection ends that. */
export const isTypingWords = () => state.run?.first === state.anchor && state.run?.last === state.cursor;

/** On a touch screen the keyboard waits for a tap, since it hides half the view, unless the user has `askedToType`. */
export function focusEditor(askedToType = false) {
  if (askedToType || !matchMedia("(pointer: coarse)").matches) byId(isTypingWords() ? "words-text" : "glyph-text").focus();
}

/** Selects a glyph and brings up its editor. */
export function openGlyph(index, extend = false) {
  select(index, extend);
  if (!isShown("row")) goTo("row");
  focusEditor();
}

export function startNavigation() {
  addEventListener("hashchange", () => {
    for (const sheet of document.querySelectorAll("dialog[open]:not(#progress, #token)")) sheet.close();
    byId(`view-${render()}`).focus({ preventScroll: true });
  });
  wideScreen.addEventListener("change", render);
  watch(["reading"], render);
}
