// Undo and redo. A step holds the fields as they were before it; they are shared, not copied, so steps are cheap.
import { state, update } from "./state.js";

const MOST_STEPS = 500;
let [past, future] = [[], []];

const present = (names) => Object.fromEntries([...names, "cursor", "anchor", "isOutdated"].map((name) => [name, state[name]]));

/** Updates these fields as one step. Steps in a row with the same `run`, such as the keystrokes for one glyph, become one. */
export function edit(label, fields, run) {
  if (run === undefined || past.at(-1)?.run !== run) past = [...past.slice(1 - MOST_STEPS), { label, run, fields: present(Object.keys(fields)) }];
  else past.at(-1).label = label;
  future = [];
  update(fields);
}

function travel(from, to) {
  const { label, fields } = from.pop();
  to.push({ label, fields: present(Object.keys(fields)) });
  update(fields);
  return label;
}

/** Updates these fields as if that undid a step, so that Redo brings the present ones back. */
export const editBackwards = (label, fields) => travel([{ label, fields }], future);

/** Each returns the label of its step. */
export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/** Takes back the last step without a trace, if it belongs to this run. */
export function abandon(run) {
  if (past.at(-1)?.run === run) update(past.pop().fields);
}

export function forgetHistory() {
  [past, future] = [[], []];
}
