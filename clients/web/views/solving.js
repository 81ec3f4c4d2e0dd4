import { ConnectionLost } from "../model/api.js";
import { decipher, isOutdated } from "../model/decipher.js";
import { state, update, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { goTo } from "./navigation.js";
import { announce, clearNotice, showNotice, showProblem } from "./notices.js";
import { VERDICTS, counted } from "./wording.js";

const STEP_OF_STAGE = { prepare: 1, segment: 1, embed: 2, language: 3, search: 3, refine: 4 };
const sheet = byId("progress");

function onProgress({ stage, fraction, message }) {
  if (fraction === undefined) byId("progress-bar").removeAttribute("value");
  else byId("progress-bar").value = fraction;
  // Setting the same text again would make a screen reader repeat it.
  if (byId("progress-message").textContent !== message) byId("progress-message").textContent = message;
  [...byId("progress-stages").children].forEach((step, n) => step.classList.toggle("reached", n <= (STEP_OF_STAGE[stage] ?? 0)));
}

const onBusy = (seconds) => onProgress({ message: `The server is busy. Trying again in ${counted(seconds, "second")}.` });

export async function solve() {
  if (sheet.open || !state.photos.length) return;
  const cancel = new AbortController();
  const keepsView = state.reading && byId("view-photos").hidden;
  byId("cancel").onclick = sheet.oncancel = () => cancel.abort();
  clearNotice();
  onProgress({ message: "Getting ready" });
  sheet.showModal();
  update({ solving: true });
  try {
    await decipher({ signal: cancel.signal, onProgress, onBusy });
    sheet.close();
    const { verdict, warnings } = state.reading.result;
    if (verdict !== "solved" || warnings?.length) {
      goTo("text");
      byId("view-text").scrollTop = 0;
    } else if (!keepsView) goTo("page");
    announce(`${VERDICTS[verdict].title}. ${VERDICTS[verdict].meaning}`);
  } catch (error) {
    sheet.close();
    update({ solving: false });
    if (cancel.signal.aborted) showNotice("Cancelled. Nothing was changed.");
    else showProblem(error, error instanceof ConnectionLost ? solve : null);
  }
}

function renderButton() {
  const button = byId("solve");
  button.textContent = state.reading ? "Solve again" : "Decipher";
  button.hidden = !state.photos.length;
  button.classList.toggle("primary", isOutdated());
}

export function startSolving() {
  byId("solve").onclick = solve;
  watch(["photos", "options", "corrections", "reading", "givenKey", "keySetAside"], renderButton);
  if (state.solving) {
    update({ solving: false });
    showProblem(new Error("The last reading was interrupted. Your photos and corrections are still here."), solve);
  }
}
