import { byId } from "./dom.js";

const PASSING_MS = 7000;
let timer;

export function announce(text) {
  byId("announcer").textContent = text;
}

export function clearNotice() {
  clearTimeout(timer);
  if (byId("notice").contains(document.activeElement)) document.querySelector("main > section:not([hidden])")?.focus();
  byId("notice").hidden = true;
}

function show(text, action, isProblem) {
  clearTimeout(timer);
  byId("notice-text").textContent = text;
  byId("notice").classList.toggle("problem", isProblem);
  byId("notice").hidden = false;
  Object.assign(byId("notice-action"), {
    hidden: !action,
    textContent: action?.label ?? "",
    onclick() {
      clearNotice();
      action.run();
    },
  });
  announce(text);
  if (!isProblem && !action) timer = setTimeout(clearNotice, PASSING_MS);
}

/** `action` is {label, run}. A notice with one stays until it is dismissed. */
export const showNotice = (text, action) => show(text, action, false);
export const showProblem = (error, retry) => show(error.message, retry && { label: "Try again", run: retry }, true);

export function startNotices() {
  byId("notice-close").onclick = clearNotice;
}
