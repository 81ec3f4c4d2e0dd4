import { correctionSteps, withdraw } from "../model/corrections.js";
import { canRedo, canUndo, redo, undo } from "../model/history.js";
import { state, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { announce } from "./notices.js";

/** The history does not outlive a reload, but the corrections do, and they are then taken back from the last. */
function stepBack() {
  if (canUndo()) return announce(`Undone: ${undo()}.`);
  if (!state.corrections.length) return;
  withdraw(correctionSteps().at(-1), { asUndo: true });
  announce("Undone: the last correction.");
}

function stepOn() {
  if (canRedo()) announce(`Redone: ${redo()}.`);
}

function press(event) {
  const key = event.key.toLowerCase();
  const hasOwnHistory = event.target.matches("textarea, input:not(#glyph-text, #words-text, #symbol-text, [type=checkbox])");
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || hasOwnHistory || document.querySelector("dialog[open]:not(#symbol)")) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) stepOn();
  else stepBack();
}

export function startUndoing() {
  byId("undo").onclick = stepBack;
  byId("redo").onclick = stepOn;
  addEventListener("keydown", press);
  watch(["corrections", "reading"], () => {
    byId("undo").disabled = !canUndo() && !state.corrections.length;
    byId("redo").disabled = !canRedo();
    byId("undo").hidden = byId("redo").hidden = byId("open-export").hidden = !state.reading;
  });
}
