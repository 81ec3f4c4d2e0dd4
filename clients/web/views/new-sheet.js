import { presentKey } from "../model/keys.js";
import { deleteUnusedPhotos } from "../model/photos.js";
import { NO_WORK, state, update, watch } from "../model/state.js";
import { byId } from "./dom.js";
import { goTo } from "./navigation.js";
import { clearNotice, showNotice } from "./notices.js";

function startOver(kept) {
  byId("new").close();
  clearNotice();
  update({ ...NO_WORK, ...kept });
  deleteUnusedPhotos();
  goTo("photos");
}

export function startNewSheet() {
  byId("open-new").onclick = byId("reuse-key").onclick = () => {
    byId("new-with-key").hidden = !state.reading && !state.givenKey;
    byId("new").showModal();
  };
  byId("new-empty").onclick = () => startOver({});
  byId("new-with-key").onclick = () => {
    startOver({ givenKey: presentKey(), options: { ...state.options, crib: "" } });
    showNotice("The key is kept. Add the new photos.");
  };
  watch(["photos", "reading", "givenKey"], () => {
    byId("open-new").hidden = !state.photos.length && !state.reading && !state.givenKey;
  });
}
