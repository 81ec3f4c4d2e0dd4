import { decipher, isOutdated } from "../model/decipher.js";
import { state, update, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { goTo } from "./navigation.js";
import { announce, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";
import { VERDICTS } from "./wording.js";

export async function solve() {
  if (state.solving || !state.photos.length) return;
  const keepsView = state.reading && byId("view-photos").hidden;
  update({ solving: true });
  const finished = await withProgress({ title: "Deciphering", hasStages: true, retry: solve }, decipher);
  if (!finished) return update({ solving: false });
  const { verdict, warnings } = state.reading.result;
  if (verdict !== "solved" || warnings?.length) {
    goTo("text");
    byId("view-text").scrollTop = 0;
  } else if (!keepsView) goTo("page");
  announce(`${VERDICTS[verdict].title}. ${VERDICTS[verdict].meaning}`);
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
