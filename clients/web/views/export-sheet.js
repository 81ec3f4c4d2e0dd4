import { fetchExport } from "../model/api.js";
import { currentReading } from "../model/corrections.js";
import { byId, download, element } from "./dom.js";
import { showNotice, showProblem } from "./notices.js";
import { VERDICTS } from "./wording.js";

const FORMATS = [
  ["txt", "Plain text", "The plaintext, a line for each row"],
  ["csv", "Spreadsheet", "CSV, with a row for each glyph"],
  ["numeric", "Symbol numbers", "For AZdecrypt and CrypTool 2"],
  ["decrypt", "DECRYPT transcription", "For the DECRYPT tools and CrypTool 2"],
  ["decrypt-key", "DECRYPT key", "For CTTS"],
  ["page", "PAGE XML", "For eScriptorium and Transkribus"],
  ["alto", "ALTO XML", "For eScriptorium and Transkribus"],
];

async function exportAs(format) {
  byId("export").close();
  showNotice("Exporting…");
  const { result, pages } = currentReading();
  try {
    const file = await fetchExport(format, result, pages.map(({ photo }) => photo.name));
    download(file);
    showNotice(`Exported ${file.name}.`);
  } catch (error) {
    showProblem(error, () => exportAs(format));
  }
}

export function startExportSheet() {
  const entry = ([format, name, use]) =>
    element("button", { "data-format": format, onclick: () => exportAs(format) }, element("b", {}, name), element("span", {}, use));
  byId("export-formats").append(...FORMATS.map(entry));
  byId("open-export").onclick = () => {
    const { verdict } = currentReading().result;
    Object.assign(byId("export-caution"), { hidden: verdict === "solved", textContent: `${VERDICTS[verdict].title}. ${VERDICTS[verdict].meaning}` });
    byId("export").showModal();
  };
}
