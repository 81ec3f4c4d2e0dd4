import { fetchSample } from "../model/api.js";
import { describe } from "../model/library.js";
import { addPhoto } from "../model/photos.js";
import { state, update, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { withProgress } from "./progress.js";
import { solve } from "./solving.js";

const HOW_TO_TYPE = "A line for each row, spaces between symbols, and | between words. DECRYPT transcriptions are understood as they are.";
const NOT_EDITABLE = "This file is not Unicode text, so it cannot be edited here. It is sent as it is.";

async function trySample() {
  const fetched = await withProgress({ title: "Fetching the sample", retry: trySample }, async (call) => addPhoto(await fetchSample(call)));
  if (fetched) solve();
}

/** Setting the value that a field already has would move its caret. */
function fill(field, value) {
  if (field.value !== value) field.value = value;
}

function renderSource() {
  const { photos, ciphertext } = state;
  byId("welcome").hidden = Boolean(photos.length || ciphertext);
  byId("start-typing").hidden = state.removedPhotos.length > 0;
  byId("take-photo").classList.toggle("primary", !photos.length && !ciphertext);
  byId("take-photo").hidden = Boolean(ciphertext);
  byId("ciphertext-section").hidden = !ciphertext;
  byId("ciphertext").hidden = Boolean(ciphertext?.base64);
  byId("ciphertext-name").textContent = ciphertext?.name ?? "";
  byId("ciphertext-help").textContent = ciphertext?.base64 ? NOT_EDITABLE : HOW_TO_TYPE;
  fill(byId("ciphertext"), ciphertext?.text ?? "");
}

function renderAbout() {
  const { name, notes } = byId("about").elements;
  fill(name, state.about.name);
  fill(notes, state.about.notes);
  name.placeholder = state.about.source ?? "";
}

export function startSourceView() {
  byId("try-sample").onclick = trySample;
  byId("start-typing").onclick = () => {
    update({ ciphertext: { name: "", text: "" } });
    byId("ciphertext").focus();
  };
  byId("ciphertext").oninput = ({ target }) => update({ ciphertext: { name: state.ciphertext.name, text: target.value } });
  byId("about").oninput = ({ target }) => describe({ [target.name]: target.value });
  byId("about").onsubmit = (event) => event.preventDefault();
  watch(["photos", "removedPhotos", "ciphertext"], renderSource);
  watch(["about"], renderAbout);
}
