import { whenTokenNeeded } from "./model/api.js";
import { forgetHistory } from "./model/history.js";
import { restore } from "./model/library.js";
import { followOtherTabs } from "./model/state.js";
import { watchStorage } from "./model/storage.js";
import { startAreaSheet } from "./views/area-sheet.js";
import { startCorrectionList } from "./views/correction-list.js";
import { startCropEditor } from "./views/crop-editor.js";
import { startCutTools } from "./views/cut-tools.js";
import { startDocumentsView } from "./views/documents-view.js";
import { byId } from "./views/dom.js";
import { startEditionView } from "./views/edition-view.js";
import { startExportSheet } from "./views/export-sheet.js";
import { startGlyphEditor } from "./views/glyph-editor.js";
import { startKeyView } from "./views/key-view.js";
import { startMasthead } from "./views/masthead.js";
import { startNavigation } from "./views/navigation.js";
import { showProblem, startNotices } from "./views/notices.js";
import { startOpening } from "./views/opening.js";
import { startOptions } from "./views/options-form.js";
import { startPageView } from "./views/page-view.js";
import { startPhotoList } from "./views/photo-list.js";
import { startQueue } from "./views/queue.js";
import { startRowStrip } from "./views/row-strip.js";
import { askForToken, startSheets } from "./views/sheets.js";
import { startSolving } from "./views/solving.js";
import { startSourceView } from "./views/source-view.js";
import { startSymbolSheet } from "./views/symbol-sheet.js";
import { startTextSearch } from "./views/text-search.js";
import { startTextView } from "./views/text-view.js";
import { startUndoing } from "./views/undoing.js";
import { startVerdict } from "./views/verdict.js";
import { startWordsEditor } from "./views/words-editor.js";

const VIEWS = [
  [startNavigation, startMasthead, startDocumentsView, startOpening, startUndoing],
  [startSourceView, startPhotoList, startOptions, startCropEditor],
  [startVerdict, startPageView, startTextView, startTextSearch, startCorrectionList, startKeyView],
  [startRowStrip, startGlyphEditor, startWordsEditor, startCutTools, startQueue, startSymbolSheet, startAreaSheet],
  [startExportSheet, startEditionView, startSolving],
].flat();

async function keepAppOffline() {
  await navigator.serviceWorker.register("sw.js");
  const { active, scope } = await navigator.serviceWorker.ready;
  active.postMessage([scope, ...performance.getEntriesByType("resource").map((entry) => entry.name)]);
}

startNotices();
startSheets();
whenTokenNeeded(askForToken);
watchStorage((isHealthy) => (byId("storage-warning").hidden = isHealthy));
followOtherTabs(forgetHistory);
// Whatever could not be read stays untouched, since new work goes into a new document.
await restore().catch((error) => showProblem(error, () => location.reload()));
for (const start of VIEWS) start();
byId("opening").hidden = true;
if (navigator.serviceWorker) keepAppOffline().catch(() => {});
