// The view is the address's fragment, so reload and the back button keep the place.
import { state, watch } from "../model/state.js";
import { byId } from "./dom.js";

const VIEWS = ["photos", "page", "text", "key"];
const isAvailable = (view) => VIEWS.includes(view) && (Boolean(state.reading) || view === "photos" || view === "key");

function render() {
  const wanted = location.hash.slice(1);
  const current = isAvailable(wanted) ? wanted : "photos";
  for (const view of VIEWS) {
    byId(`view-${view}`).hidden = view !== current;
    const tab = document.querySelectorAll("nav a")[VIEWS.indexOf(view)];
    tab.setAttribute("aria-current", view === current ? "page" : "false");
    tab.setAttribute("aria-disabled", !isAvailable(view));
    if (isAvailable(view)) tab.href = `#${view}`;
    else tab.removeAttribute("href");
  }
  for (const button of document.querySelectorAll("[data-views]")) button.hidden = !button.dataset.views.split(" ").includes(current);
  return current;
}

export function goTo(view) {
  if (location.hash !== `#${view}`) history.pushState(null, "", `#${view}`);
  byId(`view-${render()}`).focus();
}

export function startNavigation() {
  addEventListener("hashchange", () => {
    for (const sheet of document.querySelectorAll("dialog[open]:not(#progress, #token)")) sheet.close();
    byId(`view-${render()}`).focus();
  });
  watch(["reading"], render);
}
