import { decipher } from "../model/decipher.js";
import { state, update, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { goTo, isShown, isWide } from "./navigation.js";
import { announce, showNotice, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";
import { VERDICTS, counted, verdictOf } from "./wording.js";

const hasSource = () => Boolean(state.photos.length || state.ciphertext?.text?.trim() || state.ciphertext?.base64);

function showOutcome(staysPut) {
  const { result, previous, misfitKey } = state.reading;
  const { title, meaning } = VERDICTS[verdictOf(result)];
  const needsReading = result.verdict !== "solved" || result.warnings?.length > 0;
  if (misfitKey || !staysPut) {
    goTo(needsReading || misfitKey ? "text" : "page");
    byId("verdict").open = result.verdict === "unsolved" || (needsReading && !isWide());
    byId("view-text").scrollTop = 0;
  }
  const changed = previous.filter((text) => text !== null).length;
  if (staysPut && !isShown("text")) showNotice(`${title}. ${counted(changed, "letter")} changed.`);
  else announce(`${title}. ${meaning}`);
}

export async function solve() {
  if (byId("progress").open || !hasSource()) return;
  const staysPut = Boolean(state.reading) && !isShown("source");
  update({ solving: true });
  const finished = await withProgress({ title: "Deciphering", hasStages: !state.ciphertext, retry: solve }, decipher);
  update({ solving: false });
  if (finished) showOutcome(staysPut);
}

function renderButton() {
  const button = byId("solve");
  button.textContent = state.reading ? "Solve again" : "Decipher";
  button.hidden = !hasSource();
  button.classList.toggle("primary", state.isOutdated || !state.reading);
}

export function startSolving() {
  byId("solve").onclick = solve;
  addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !document.querySelector("dialog[open]")) solve();
  });
  watch(["photos", "ciphertext", "reading", "isOutdated"], renderButton);
  if (state.solving) {
    update({ solving: false });
    showProblem(new Error("The last reading was interrupted. Your work is still here."), solve);
  }
}
