// Leads the user from question to question, also across a solve, until they stop.
import { picturesOf } from "../model/likeness.js";
import { nextQuestion } from "../model/questions.js";
import { currentReading, selection } from "../model/reading.js";
import { show, state, watch } from "../model/state.js";
import { wordAround } from "../model/words.js";
import { button, byId, changeDetector, element } from "./dom.js";
import { focusEditor, isTypingWords, openGlyph, watchReading } from "./navigation.js";
import { showNotice } from "./notices.js";
import { solve } from "./solving.js";
import { counted, visibleText } from "./wording.js";

const ANSWERS_BETWEEN_SOLVES = 4; // as the simulated user of tests/benchmarks/corrections.py has it
const CONTEXT_GLYPHS = 6; // at least, on either side of a place
const asked = new Set(); // answered or skipped, in this queue
const isNewQuestion = changeDetector();
let answers = 0;
let awaitsSolve = false; // which brings new questions

function solveForMore() {
  awaitsSolve = true;
  solve();
}

function ask() {
  const question = nextQuestion(currentReading(), asked);
  const { kind, first, last } = question ?? {};
  show({ question, run: kind === "words" ? { first, last } : null, ...(question && { anchor: first, cursor: last }) });
  if (question) return;
  if (state.isOutdated || !state.reading.result.questions) return showNotice("The next questions come with a new solve.", { label: "Solve again", run: solveForMore });
  asked.clear();
  showNotice("No questions are left.");
}

export function askNext({ isAnswered = true } = {}) {
  asked.add(state.question.name);
  answers += isAnswered;
  ask();
}

/** Whether the cursor is on a glyph of the symbol that is being asked about. */
export const isOnAskedSymbol = () => state.question?.kind === "symbol" && selection().glyph.symbol === currentReading().glyphs[state.question.first]?.symbol;

function wording() {
  const hint = answers >= ANSWERS_BETWEEN_SOLVES && state.isOutdated ? " Solving again now may settle others." : "";
  if (isOnAskedSymbol()) return `What does this symbol stand for? It is in ${counted(selection().glyph.symbol.glyphs.length, "place")}.${hint}`;
  if (isTypingWords()) return `What do these glyphs say?${hint}`;
  return "Confirm this glyph to go on, or skip to the next question.";
}

function placeButton({ glyphs }, index) {
  const word = wordAround(index);
  const spelled = (from, to) => glyphs.slice(Math.max(from, 0), to).map(({ startsWord, text }) => (startsWord ? " " : "") + text).join("");
  const [start, end] = word.last - word.first > 2 ? [word.first, word.last] : [index - CONTEXT_GLYPHS, index + CONTEXT_GLYPHS];
  const text = element("span", {}, spelled(start, index) + (glyphs[index].startsWord ? " " : ""), element("mark", {}, visibleText(glyphs[index].text)), spelled(index + 1, end + 1));
  return element("li", {}, button(text, () => openGlyph(index), { className: "", "data-place": index, onmousedown: (event) => event.preventDefault() }));
}

async function renderPlaces(reading, places) {
  const items = places.map((index) => placeButton(reading, index));
  byId("question-places").replaceChildren(...items);
  if (reading.isTyped || reading.isCoded || !places.length) return;
  (await picturesOf(reading, places)).forEach(({ picture }, n) => picture && items[n].firstChild.prepend(picture));
}

function render(reading) {
  const { question } = state;
  byId("start-questions").hidden = Boolean(question) || reading.result.questions?.length === 0;
  for (const id of ["skip-question", "stop-questions", "question"]) byId(id).hidden = !question;
  byId("question").textContent = question ? wording() : "";
  byId("question-places").hidden = !isOnAskedSymbol() || question.places.length < 2;
  if (isNewQuestion(question)) renderPlaces(reading, question?.places ?? []);
  for (const place of byId("question-places").querySelectorAll("button")) place.setAttribute("aria-current", Number(place.dataset.place) === state.cursor);
}

export function startQueue() {
  byId("start-questions").onclick = () => {
    ask();
    byId("view-row").focus();
    focusEditor();
  };
  byId("skip-question").onclick = () => {
    askNext({ isAnswered: false });
    if (state.question) focusEditor();
  };
  byId("stop-questions").onclick = () => {
    asked.clear();
    show({ question: null, run: null, anchor: state.cursor });
    byId("view-row").focus();
  };
  watch(["reading"], () => {
    const goesOn = state.reading && (state.question || awaitsSolve);
    [answers, awaitsSolve] = [0, false];
    if (goesOn) ask();
    else asked.clear();
  });
  watchReading("row", ["question", "cursor"], render);
}
