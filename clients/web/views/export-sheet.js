import { fetchExport } from "../model/api.js";
import { currentReading } from "../model/corrections.js";
import { byId, download, element } from "./dom.js";
import { showNotice } from "./notices.js";
import { withProgress } from "./progress.js";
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
  const { result, pages } = currentReading();
  let file;
  const fetchFile = async (call) => (file = await fetchExport(format, result, pages.map(({ photo }) => photo.name), call));
  if (!(await withProgress({ title: "Exporting", retry: () => exportAs(format) }, fetchFile))) return;
  download(file);
  showNotice(`Exported ${file.name}.`);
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
