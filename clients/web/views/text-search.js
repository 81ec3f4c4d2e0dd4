import { currentReading } from "../model/reading.js";
import { hitsOf } from "../model/search.js";
import { state } from "../model/state.js";
import { byId } from "./dom.js";
import { select, watchReading } from "./navigation.js";
import { highlight } from "./text-view.js";

let hits = [];

function renderCount() {
  const place = hits.findIndex(([first]) => first === state.cursor);
  byId("search-count").textContent = !byId("search-text").value ? "" : place < 0 ? `${hits.length} found` : `${place + 1}/${hits.length}`;
}

function search() {
  hits = hitsOf(byId("search-text").value, currentReading().glyphs);
  highlight("data-hit", hits.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, n) => first + n)));
  byId("search-on").disabled = !hits.length;
  renderCount();
}

function goToHit(from) {
  if (hits.length) select((hits.find(([first]) => first >= from) ?? hits[0])[0]);
}

export function startTextSearch() {
  byId("search-text").oninput = () => {
    search();
    goToHit(state.cursor);
  };
  byId("search").onsubmit = (event) => {
    event.preventDefault();
    goToHit(state.cursor + 1);
  };
  watchReading("text", [], search);
  watchReading("text", ["cursor"], renderCount);
}
