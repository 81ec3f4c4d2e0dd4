import { fetchExport } from "../model/api.js";
import { correctedResult } from "../model/corrected-result.js";
import { photoWith } from "../model/photos.js";
import { currentReading } from "../model/reading.js";
import { byId, download, element } from "./dom.js";
import { goTo } from "./navigation.js";
import { showNotice } from "./notices.js";
import { withProgress } from "./progress.js";
import { VERDICTS, verdictOf } from "./wording.js";

const FORMATS = [
  ["edition", "Printable edition", "The text with its notes, and the key's pictures"],
  ["tei", "TEI", "For a digital edition: clear and deciphered passages, doubt, and places on the page"],
  ["txt", "Plain text", "The plaintext, a line for each row"],
  ["csv", "Spreadsheet", "CSV, with a row for each glyph"],
  ["numeric", "Symbol numbers", "For AZdecrypt and CrypTool 2"],
  ["decrypt", "DECRYPT transcription", "For the DECRYPT tools and CrypTool 2"],
  ["decrypt-key", "DECRYPT key", "For CTTS"],
  ["page", "PAGE XML", "For eScriptorium"],
  ["page-2013", "PAGE XML 2013", "For Transkribus"],
  ["alto", "ALTO XML", "For eScriptorium and Transkribus"],
];
const NEED_PHOTOS = ["page", "page-2013", "alto"];

async function exportAs(format) {
  byId("export").close();
  if (format === "edition") return goTo("edition");
  const reading = currentReading();
  const names = reading.pages.map(({ photoId }) => photoWith(photoId)?.name ?? "");
  let file;
  const fetchFile = async (call) => (file = await fetchExport(format, correctedResult(reading), names, call));
  if (!(await withProgress({ title: "Exporting", retry: () => exportAs(format) }, fetchFile))) return;
  download(file);
  showNotice(`Exported ${file.name}.`);
}

function open() {
  const { result, isTyped } = currentReading();
  const { title, meaning } = VERDICTS[verdictOf(result)];
  const entry = ([format, name, use]) =>
    element("button", { "data-format": format, onclick: () => exportAs(format) }, element("b", {}, name), element("span", {}, use));
  byId("export-formats").replaceChildren(...FORMATS.filter(([format]) => !isTyped || !NEED_PHOTOS.includes(format)).map(entry));
  Object.assign(byId("export-caution"), { hidden: result.verdict === "solved", textContent: `${title}. ${meaning}` });
  byId("export").showModal();
}

export function startExportSheet() {
  byId("open-export").onclick = open;
}
