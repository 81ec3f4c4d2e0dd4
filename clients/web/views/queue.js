// Leads the user from question to question, also across a solve, until they stop.
import { asksOfSymbols, nextQuestion } from "../model/questions.js";
import { currentReading, selection } from "../model/reading.js";
import { show, state, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { openGlyph, watchReading } from "./navigation.js";
import { showNotice } from "./notices.js";
import { counted } from "./wording.js";

const ANSWERS_BETWEEN_SOLVES = 5;
const asked = new Set(); // answered or skipped, in this queue
let answers = 0;

function ask() {
  const question = nextQuestion(currentReading(), asked);
  show({ question, ...(question && { cursor: question.index, anchor: question.index }) });
  if (question) return;
  asked.clear();
  showNotice(state.isOutdated ? "No questions are left. Solve again to let your answers count." : "No questions are left.");
}

export function askNext({ isAnswered = true } = {}) {
  asked.add(state.question.name);
  answers += isAnswered;
  ask();
}

function wording() {
  const { cursor, glyph } = selection();
  if (cursor !== state.question.index) return "Confirm this glyph, or skip, to go on to the next question.";
  const hint = answers >= ANSWERS_BETWEEN_SOLVES ? " Solving again now may settle others." : "";
  if (asksOfSymbols(currentReading())) return `What does this symbol stand for? It is in ${counted(glyph.symbol.glyphs.length, "place")}.${hint}`;
  return `What does this glyph stand for? If it is cut wrongly, mend that first.${hint}`;
}

function render() {
  byId("start-questions").hidden = Boolean(state.question) || !currentReading().glyphs.some(({ mark }) => mark === "doubtful");
  for (const id of ["skip-question", "stop-questions", "question"]) byId(id).hidden = !state.question;
  byId("question").textContent = state.question ? wording() : "";
}

export function startQueue() {
  byId("start-questions").onclick = () => {
    ask();
    byId("view-row").focus();
    openGlyph(state.cursor);
  };
  byId("skip-question").onclick = () => askNext({ isAnswered: false });
  byId("stop-questions").onclick = () => {
    asked.clear();
    show({ question: null });
    byId("view-row").focus();
  };
  watch(["reading"], () => {
    answers = 0;
    if (state.question) ask();
    else asked.clear();
  });
  watchReading("row", ["question", "cursor"], render);
}
