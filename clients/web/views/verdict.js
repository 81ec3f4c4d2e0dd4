import { isOutdated } from "../model/decipher.js";
import { state, update, watch } from "../model/state.js";
import { byId, element, icon } from "./dom.js";
import { solve } from "./solving.js";
import { VERDICTS, counted, languageName, percent } from "./wording.js";

const LANGUAGES_SHOWN = 4;

function listOf(title, lines) {
  if (!lines?.length) return [];
  return [element("h3", {}, title), element("ul", {}, ...lines.map((line) => element("li", {}, line)))];
}

function renderVerdict() {
  if (!state.reading) return;
  const { verdict, confidence, language, advice, warnings } = state.reading.result;
  const { title, meaning } = VERDICTS[verdict];
  const estimate = verdict === "unsolved" ? "Do not quote these letters" : `${languageName(language)}, about ${percent(confidence)} right`;
  const explanation = verdict === "unsolved" ? meaning : `About ${percent(confidence)} of the letters should be right. ${meaning}`;
  document.body.dataset.verdict = verdict;
  byId("verdict").replaceChildren(
    element("h2", {}, icon(verdict), title, verdict !== "unsolved" && element("small", {}, languageName(language))),
    element("p", {}, explanation),
    ...listOf("Take note", warnings),
    ...listOf("What to try", advice),
    element("p", { className: "outdated", hidden: !isOutdated() }, "You have made changes since. Solve again to let them count."),
  );
  const summary = [estimate, warnings?.length && counted(warnings.length, "warning")].filter(Boolean).join(" · ");
  byId("page-verdict").replaceChildren(icon(verdict), element("b", {}, title), element("span", {}, summary), icon("right"));
}

function readAs(language) {
  update({ options: { ...state.options, language } });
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
        : element("button", { className: "quiet", "aria-label": `Try ${name}`, onclick: () => readAs(language) }, "Try");
    const fit = element("progress", { max: best, value: Math.max(score, 0), "aria-label": `Fit of ${name}` });
    return element("li", {}, element("span", {}, name), fit, action);
  };
  byId("language-section").hidden = languages.length < 2;
  byId("language-ranking").replaceChildren(...languages.slice(0, LANGUAGES_SHOWN).map(row));
}

export function startVerdict() {
  watch(["reading", "languages", "corrections", "photos", "options", "givenKey", "keySetAside"], renderVerdict);
  watch(["reading", "languages"], renderLanguages);
}
