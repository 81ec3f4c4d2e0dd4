import { currentReading, selection } from "../model/reading.js";
import { state, update, watch } from "../model/state.js";
import { button, byId, element, icon } from "./dom.js";
import { select } from "./navigation.js";
import { solve } from "./solving.js";
import { VERDICTS, counted, languageName, meaningName, percent, verdictOf } from "./wording.js";

const LANGUAGES_SHOWN = 4;

function listOf(title, lines) {
  if (!lines?.length) return [];
  return [element("h3", {}, title), element("ul", {}, ...lines.map((line) => element("li", {}, line)))];
}

function quotation({ first_segment: first, text }) {
  const find = () => select(currentReading().glyphs.findIndex(({ segment }) => segment === state.reading.result.segments[first]));
  return button(text, find, { className: "quotation", translate: false });
}

function renderVerdict() {
  if (!state.reading) return;
  const { result, misfitKey } = state.reading;
  const { confidence, language, advice, warnings } = result;
  const verdict = verdictOf(result);
  const { title, meaning } = VERDICTS[verdict];
  const estimate = verdict === "unsolved" ? "Do not quote these letters" : `${languageName(language)}, about ${percent(confidence)} right`;
  const facts = [estimate, warnings?.length && counted(warnings.length, "warning")].filter(Boolean).join(" · ");
  const headline = (tag, arrow) => [icon(verdict), element(tag, {}, title), element("span", {}, facts), icon(arrow)];
  document.body.dataset.verdict = verdict;
  byId("page-verdict").replaceChildren(...headline("b", "right"));
  byId("verdict").replaceChildren(
    element("summary", { className: "verdict-strip" }, ...headline("h2", "more")),
    element("p", {}, meaning),
    ...listOf("Sure enough to quote", result.quotable?.map(quotation)),
    ...listOf("The cipher", result.system?.description && [result.system.description]),
    ...listOf("Take note", warnings),
    ...listOf("What to try", advice),
  );
  byId("misfit").hidden = !misfitKey;
  byId("misfit-text").textContent = `These pages do not seem to fit ${misfitKey}. It may be from another cipher or hand.`;
}

const changedIndices = () => currentReading().glyphs.flatMap(({ previous }, index) => (previous === undefined ? [] : index));

function renderChanges() {
  if (!state.reading) return;
  const count = changedIndices().length;
  const { previous, text } = selection().glyph;
  const here = previous === undefined ? "" : ` Here ${meaningName(previous)} became ${meaningName(text)}.`;
  byId("changes").hidden = !state.isOutdated && !state.reading.previous?.length;
  byId("changes").classList.toggle("outdated", state.isOutdated);
  byId("next-change").hidden = !count;
  byId("changes-text").textContent = state.isOutdated ? "Solve again to let your changes count." : `The last solve changed ${counted(count, "letter")}.${here}`;
}

function solveWith(fields) {
  update(fields);
  solve();
}

function renderLanguages() {
  const { languages = [], language: chosen } = state.reading?.result ?? {};
  const best = Math.max(languages[0]?.score ?? 0, 0.01);
  const row = ({ language, score }) => {
    const name = languageName(language);
    const action =
      language === chosen
        ? element("span", { className: "chosen" }, "Used")
        : button("Try", () => solveWith({ options: { ...state.options, language } }), { "aria-label": `Try ${name}` });
    const fit = element("progress", { max: best, value: Math.max(score, 0), "aria-label": `Fit of ${name}` });
    return element("li", {}, element("span", {}, name), fit, action);
  };
  byId("language-section").hidden = languages.length < 2;
  byId("language-ranking").replaceChildren(...languages.slice(0, LANGUAGES_SHOWN).map(row));
}

export function startVerdict() {
  byId("solve-without-key").onclick = () => solveWith({ givenKey: null, keySetAside: true });
  byId("next-change").onclick = () => select(changedIndices().find((index) => index > state.cursor) ?? changedIndices()[0]);
  watch(["reading", "languages"], renderVerdict);
  watch(["reading", "languages"], renderLanguages);
  watch(["reading", "corrections", "isOutdated", "cursor"], renderChanges);
}
