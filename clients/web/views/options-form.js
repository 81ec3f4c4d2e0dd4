import { fetchLanguages } from "../model/api.js";
import { continuesKey } from "../model/keys.js";
import { state, update, watch } from "../model/state.js";
import { byId, element } from "./dom.js";

const form = byId("options");

function renderValues() {
  for (const [name, value] of Object.entries(state.options)) {
    if (form.elements[name] && form.elements[name].value !== value) form.elements[name].value = value;
  }
}

function renderLanguages() {
  const named = [...state.languages].sort((a, b) => a.name.localeCompare(b.name));
  form.elements.language.replaceChildren(new Option("Find out automatically", "auto"), ...named.map(({ code, name }) => new Option(name, code)));
  renderValues();
}

function renderKey() {
  const name = state.givenKey?.name ?? (continuesKey() ? "From the last reading" : null);
  byId("key-in-use").replaceChildren(element("b", {}, "Key"), name ?? "None: it will be worked out");
  byId("drop-key").hidden = !name;
  byId("resume-key").hidden = Boolean(name) || !state.reading;
}

function chooseKey(fields) {
  update(fields);
  form.querySelector(".key-in-use button:not([hidden])").focus();
}

// The stored list serves while the server is out of reach; a reading reports that itself.
const refreshLanguages = () => fetchLanguages().then((languages) => update({ languages }), () => {});

export function startOptions() {
  form.oninput = ({ target }) => update({ options: { ...state.options, [target.name]: target.value } });
  form.onsubmit = (event) => event.preventDefault();
  byId("drop-key").onclick = () => chooseKey(state.givenKey ? { givenKey: null } : { keySetAside: true });
  byId("resume-key").onclick = () => chooseKey({ keySetAside: false });
  watch(["languages"], renderLanguages);
  watch(["options"], renderValues);
  watch(["givenKey", "keySetAside", "reading"], renderKey);
  refreshLanguages();
  watch(["reading"], () => state.reading && !state.languages.length && refreshLanguages());
}
