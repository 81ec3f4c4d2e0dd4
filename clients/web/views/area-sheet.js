// Asks what is in a box on the page: a glyph, clear writing, cipher that was left out, or nothing to read.
import { withdraw } from "../model/corrections.js";
import { addGlyph, erase, markCipher, markClear, retypeClear } from "../model/cuts.js";
import { boundsOf, centreOf } from "../model/geometry.js";
import { currentReading } from "../model/reading.js";
import { state } from "../model/state.js";
import { byId } from "./dom.js";
import { PAPER, RUBRIC, drawInk, imageOf } from "./ink.js";
import { openGlyph } from "./navigation.js";
import { showNotice, showProblem } from "./notices.js";
import { askNext } from "./queue.js";
import { solve } from "./solving.js";

const sheet = byId("area");
let area; // {page, box}, with `polygon` if it was drawn, `glyphs` if they were selected, the `correction` that marked it, or the `outline` that the server found

async function drawArea() {
  const [shown, reading, canvas] = [area, currentReading(), byId("area-picture")];
  const image = await imageOf(reading, area.page).catch(() => null);
  if (shown !== area) return;
  const [[x, y], [, , width, height]] = [centreOf(area.box), area.box];
  const scale = Math.min(canvas.width / (1.15 * width), canvas.height / (1.3 * height), 6);
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: PAPER, strokeStyle: RUBRIC, lineWidth: 4 / scale, imageSmoothingQuality: "high" });
  pen.resetTransform();
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(scale, 0, 0, scale, canvas.width / 2 - x * scale, canvas.height / 2 - y * scale);
  drawInk(pen, reading, area.page, image, []);
  pen.strokeRect(...area.box);
}

export function askAboutArea(asked, text = "") {
  area = asked;
  if (Math.min(...area.box.slice(2)) < 2) return;
  byId("area-title").textContent = area.polygon ? "What is in this box?" : "Clear writing";
  byId("area-glyph").hidden = byId("area-erase").hidden = !area.polygon;
  byId("area-cipher").hidden = Boolean(area.correction) || !(area.polygon ?? area.outline);
  byId("area-unmark").hidden = !area.correction;
  byId("area-text").value = text;
  drawArea();
  sheet.showModal();
  if (!area.polygon) byId("area-text").focus();
}

export function editPassage({ page, polygon, text, correction }) {
  if (!polygon) return showNotice("This clear writing is part of the ciphertext. Change it under Source.");
  askAboutArea({ page, box: correction?.box ?? boundsOf(polygon), glyphs: [], correction, outline: polygon }, text ?? "");
}

function decide(action) {
  sheet.close();
  try {
    action();
    if (state.question && area.glyphs?.length) askNext();
  } catch (error) {
    showProblem(error);
  }
}

export function startAreaSheet() {
  byId("area-form").onsubmit = (event) => {
    event.preventDefault();
    const text = byId("area-text").value.trim();
    decide(() => (area.correction ? retypeClear(area.correction, text) : markClear(area.page, area.box, text, area.glyphs)));
  };
  byId("area-erase").onclick = () => decide(() => erase(area.page, area.box));
  byId("area-cipher").onclick = () =>
    decide(() => {
      markCipher(area.page, area.polygon ?? area.outline);
      showNotice("It will be read as cipher.", { label: "Solve again", run: solve });
    });
  byId("area-unmark").onclick = () => decide(() => withdraw([area.correction]));
  byId("area-glyph").onclick = () =>
    decide(() => {
      addGlyph(area.page, area.polygon);
      openGlyph(state.cursor);
    });
}
