import { presentKey } from "../model/keys.js";
import { eraseDocument, listDocuments, openDocument, setDeleted, startDocument, thumbnailOf } from "../model/library.js";
import { nameOf, state } from "../model/state.js";
import { button, byId, element, icon } from "./dom.js";
import { goTo, watchWhileShown } from "./navigation.js";
import { clearNotice, showNotice, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";
import { VERDICTS, counted } from "./wording.js";

const KEPT = "This browser has promised to keep these documents, but only for this address and this device.";
const NOT_KEPT = "A browser may clear its storage; Safari does after a week without a visit, unless the app is on the Home Screen.";
const when = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
let latestListing;

async function open({ id }) {
  if (id === state.about.id || (await withProgress({ title: "Opening" }, (call) => openDocument(id, call.signal)))) goTo(state.reading ? "page" : "source");
}

function mark(about, isDeleted) {
  setDeleted(about, isDeleted);
  render();
  byId("view-documents").focus();
  if (isDeleted) showNotice(`Deleted ${nameOf(about)}.`, { label: "Undo", run: () => mark(about, false) });
  else clearNotice();
}

function card(about) {
  const thumbnail = element("span", { className: "thumbnail" }, icon("text"));
  thumbnailOf(about).then((src) => src && thumbnail.replaceChildren(element("img", { src, alt: "" })), () => {});
  const facts = [about.pages && counted(about.pages, "page"), VERDICTS[about.verdict]?.title, when.format(about.changed)];
  const opener = element(
    "button",
    { className: "opener", onclick: () => open(about), "aria-current": String(about.id === state.about.id) },
    thumbnail,
    element("b", {}, nameOf(about)),
    element("span", {}, facts.filter(Boolean).join(" · ")),
    element("span", { className: about.isInFile ? "" : "unsaved" }, about.isInFile ? "Saved to a file" : "Not saved to a file"),
    element("i", {}, about.notes.slice(0, 200)),
  );
  const remove = button(icon("bin"), () => mark(about, true), { className: "quiet icon", "aria-label": `Delete ${nameOf(about)}` });
  return element("li", { className: "document" }, opener, remove);
}

function deletedRow(about) {
  const name = nameOf(about);
  const erase = () => confirm(`Erase ${name} and its photos for good?`) && eraseDocument(about).then(clearNotice).then(render, showProblem);
  return element(
    "li",
    {},
    element("span", {}, name),
    button("Restore", () => mark(about, false), { "aria-label": `Restore ${name}` }),
    button("Erase", erase, { "aria-label": `Erase ${name} for good` }),
  );
}

async function render() {
  byId("new-with-key").hidden = !state.reading && !state.givenKey;
  const listing = (latestListing = listDocuments());
  const documents = await listing.catch((error) => void showProblem(error, render));
  if (listing !== latestListing || !documents) return;
  const deleted = documents.filter(({ isDeleted }) => isDeleted);
  byId("document-list").replaceChildren(...documents.filter(({ isDeleted }) => !isDeleted).map(card));
  byId("deleted-list").replaceChildren(...deleted.map(deletedRow));
  byId("deleted-section").hidden = !deleted.length;
  const isKept = await navigator.storage?.persisted?.().catch(() => false);
  byId("storage-note").textContent = `${isKept ? KEPT : NOT_KEPT} Save each document to a file: a phone keeps no other copy of a photo taken here.`;
}

function startNew(work) {
  clearNotice();
  startDocument(work);
  goTo("source");
}

export function startDocumentsView() {
  byId("new-empty").onclick = () => startNew();
  byId("new-with-key").onclick = () => {
    startNew({ givenKey: presentKey(), options: { ...state.options, crib: "" } });
    showNotice("The key is kept. Add the new pages.");
  };
  watchWhileShown("documents", ["about"], render);
}
