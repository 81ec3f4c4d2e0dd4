import { restore } from "./model/state.js";
import { watchStorage } from "./model/storage.js";
import { whenTokenNeeded } from "./model/api.js";
import { startCorrectSheet } from "./views/correct-sheet.js";
import { startCropEditor } from "./views/crop-editor.js";
import { byId } from "./views/dom.js";
import { startExportSheet } from "./views/export-sheet.js";
import { startKeyView } from "./views/key-view.js";
import { startNavigation } from "./views/navigation.js";
import { startNewSheet } from "./views/new-sheet.js";
import { showProblem, startNotices } from "./views/notices.js";
import { startOptions } from "./views/options-form.js";
import { startPageView } from "./views/page-view.js";
import { startPhotosView } from "./views/photos-view.js";
import { askForToken, startSheets } from "./views/sheets.js";
import { startSolving } from "./views/solving.js";
import { startTextView } from "./views/text-view.js";
import { startVerdict } from "./views/verdict.js";

async function keepAppOffline() {
  await navigator.serviceWorker.register("sw.js");
  const { active, scope } = await navigator.serviceWorker.ready;
  active.postMessage([scope, ...performance.getEntriesByType("resource").map((entry) => entry.name)]);
}

startNotices();
startSheets();
whenTokenNeeded(askForToken);
let isRestored = true;
watchStorage((isHealthy) => (byId("storage-warning").hidden = isHealthy && isRestored));
try {
  await restore();
} catch (error) {
  isRestored = byId("storage-warning").hidden = false;
  showProblem(error, () => location.reload());
}

startNavigation();
startPhotosView();
startOptions();
startCropEditor();
startVerdict();
startPageView();
startTextView();
startKeyView();
startCorrectSheet();
startExportSheet();
startNewSheet();
startSolving();
byId("opening").hidden = true;
if (navigator.serviceWorker) keepAppOffline().catch(() => {});
