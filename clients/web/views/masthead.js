import { documentFile } from "../model/document-file.js";
import { askToPersist } from "../model/library.js";
import { isEmpty, nameOf, state, update, watch } from "../model/state.js";
import { byId, download, element } from "./dom.js";
import { showNotice, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";

let hasAskedToPersist = false;

export async function saveDocument() {
  const { about } = state;
  let file;
  if (!(await withProgress({ title: "Saving" }, async () => (file = await documentFile())))) return;
  download(file);
  if (file.lost.length) return showProblem(new Error(`Saved ${file.name}, but without ${file.lost.join(", ")}, which this browser could not read back.`));
  if (state.about === about) update({ about: { ...about, isInFile: true } });
  showNotice(`Saved ${file.name}, with the photos, the corrections and the key.`);
}

function render() {
  const { isInFile } = state.about;
  byId("document-title").textContent = isEmpty() ? "Cipherlens" : nameOf(state.about);
  document.title = isEmpty() ? "Cipherlens" : `${nameOf(state.about)} · Cipherlens`;
  byId("save-document").hidden = isEmpty();
  byId("save-document").classList.toggle("unsaved", !isInFile);
  byId("save-document").replaceChildren("Save", element("small", {}, isInFile ? "all in a file" : "not in a file"));
  if (!isEmpty() && !hasAskedToPersist) {
    hasAskedToPersist = true;
    askToPersist();
  }
}

export function startMasthead() {
  byId("save-document").onclick = saveDocument;
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey) || isEmpty()) return;
    event.preventDefault();
    saveDocument();
  });
  addEventListener("beforeunload", (event) => {
    if (!byId("storage-warning").hidden && !isEmpty() && !state.about.isInFile) event.preventDefault();
  });
  watch(["about"], render);
}
