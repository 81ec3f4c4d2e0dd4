import { correctionSteps, withdraw } from "../model/corrections.js";
import { wordsOf } from "../model/words.js";
import { button, byId, element } from "./dom.js";
import { watchReading } from "./navigation.js";
import { announce } from "./notices.js";
import { counted, meaningName, rowName, symbolName } from "./wording.js";

const FIRST_SHOWN = 30;
let showsAll = false;

function describe(step, { symbols, sizes }, glyphOf) {
  const [{ kind, id, text, locked, polygon, clusterId, gap, codeLength }] = step;
  const nameOf = (number) => symbolName(symbols.get(number) ?? { id: number });
  if (kind === "symbol") return `${nameOf(id)} ${locked ? `locked as ${meaningName(text)}` : "unlocked"}`;
  if (kind === "erased") return `${counted(step[0].outlines.length, "glyph")} deleted`;
  if (kind === "clear") return text ? `Clear writing: “${text}”` : "Clear writing";
  if (kind === "cipher") return "Writing to be read as cipher";
  const glyph = glyphOf.get(step[0]);
  const own = step.flatMap((each) => glyphOf.get(each) ?? []);
  if (step.length > 1 && step.every((each) => each.text != null && !each.polygon) && own.at(-1)?.line === glyph?.line && glyph) return `${rowName(glyph, sizes.length)}: “${wordsOf(own)}”`;
  const deeds = [
    polygon && "cut anew",
    clusterId != null && `moved to ${nameOf(clusterId).toLowerCase()}`,
    text != null && (step.length > 1 ? "read by you" : `read as ${meaningName(text)}`),
    codeLength && `starts a code of ${codeLength}`,
    gap != null && (gap ? "starts a word" : "continues a word"),
  ];
  return `${glyph && step.length === 1 ? `${rowName(glyph, sizes.length)}: a glyph` : counted(step.length, "glyph")} ${deeds.filter(Boolean).join(", ")}`;
}

function render(reading) {
  const steps = correctionSteps().reverse();
  const glyphOf = new Map(reading.glyphs.filter(({ correction }) => correction).map((glyph) => [glyph.correction, glyph]));
  const row = (step) => {
    const text = describe(step, reading, glyphOf);
    const takeBack = () => {
      withdraw(step);
      announce(`Taken back: ${text}.`);
      byId("view-text").focus({ preventScroll: true });
    };
    return element("li", {}, element("span", {}, text), button("Take back", takeBack, { "aria-label": `Take back: ${text}` }));
  };
  const showAll = () => {
    showsAll = true;
    render(reading);
  };
  const rest = !showsAll && steps.length > FIRST_SHOWN ? [element("li", {}, button(`Show all ${steps.length}`, showAll))] : [];
  byId("correction-section").hidden = !steps.length;
  byId("correction-list").replaceChildren(...steps.slice(0, showsAll ? Infinity : FIRST_SHOWN).map(row), ...rest);
}

export function startCorrectionList() {
  watchReading("text", [], render);
}
