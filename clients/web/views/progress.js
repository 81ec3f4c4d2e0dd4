// The sheet that covers every long task, and ends it on Cancel whatever it is waiting for.
import { ConnectionLost } from "../model/transport.js";
import { unlessCancelled } from "../model/waiting.js";
import { byId } from "./dom.js";
import { clearNotice, showNotice, showProblem } from "./notices.js";
import { counted } from "./wording.js";

const STEP_OF_STAGE = { prepare: 1, segment: 1, embed: 2, language: 3, search: 3, refine: 4 };
const sheet = byId("progress");

function show({ stage, fraction, message }) {
  if (!Number.isFinite(fraction)) byId("progress-bar").removeAttribute("value");
  else byId("progress-bar").value = fraction;
  // Setting the same text again would make a screen reader repeat it.
  if (message && byId("progress-message").textContent !== message) byId("progress-message").textContent = message;
  [...byId("progress-stages").children].forEach((step, n) => step.classList.toggle("reached", n <= (STEP_OF_STAGE[stage] ?? 0)));
}

/**
 * Runs `task(call)`, and tells whether it finished. A failure is shown, with `retry` if the connection was at fault.
 * A task that was cancelled may still be running, so it must check `call.signal` before it changes anything.
 */
export async function withProgress({ title, hasStages = false, retry }, task) {
  if (sheet.open) return false;
  const cancel = new AbortController();
  const onProgress = (progress) => cancel.signal.aborted || show(progress);
  const call = {
    signal: cancel.signal,
    onProgress,
    onUpload: (fraction) => onProgress({ fraction: fraction < 1 ? fraction : undefined }),
    onBusy: (seconds) => onProgress({ message: `The server is busy. Trying again in ${counted(seconds, "second")}.` }),
  };
  byId("cancel").onclick = sheet.oncancel = () => cancel.abort();
  byId("progress-title").textContent = title;
  byId("progress-stages").hidden = !hasStages;
  clearNotice();
  show({ message: "Getting ready" });
  sheet.showModal();
  try {
    await unlessCancelled(cancel.signal, task(call));
    sheet.close();
    return true;
  } catch (error) {
    sheet.close();
    if (cancel.signal.aborted) showNotice("Cancelled. Nothing was changed.");
    else showProblem(error, error instanceof ConnectionLost ? retry : null);
    return false;
  }
}
