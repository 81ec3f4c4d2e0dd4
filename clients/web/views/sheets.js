import { isInBox } from "../model/geometry.js";
import { byId } from "./dom.js";

let tokenAnswer;

/** Requests that are refused together share one question. */
export function askForToken(wasRefused) {
  const sheet = byId("token");
  if (sheet.open) return tokenAnswer;
  byId("token-reason").textContent = wasRefused
    ? "The server refused that token. Check it and enter it again."
    : "This server needs a token. Ask the person who runs it.";
  byId("token-text").value = sheet.returnValue = "";
  sheet.showModal();
  tokenAnswer = new Promise((resolve) => {
    sheet.onclose = () => resolve(sheet.returnValue ? byId("token-text").value.trim() : null);
  });
  return tokenAnswer;
}

export function startSheets() {
  for (const button of document.querySelectorAll("[data-close]")) button.onclick = () => button.closest("dialog").close();
  for (const button of document.querySelectorAll("[data-pick]")) button.onclick = () => byId(button.dataset.pick).click();
  for (const sheet of document.querySelectorAll("[data-dismissible]")) {
    const isOnBackdrop = ({ target, clientX, clientY }) => {
      const { x, y, width, height } = sheet.getBoundingClientRect();
      return target === sheet && !isInBox([clientX, clientY], [x, y, width, height]);
    };
    let pressedBackdrop = false;
    sheet.addEventListener("pointerdown", (event) => (pressedBackdrop = isOnBackdrop(event)));
    sheet.onclick = (event) => {
      if (pressedBackdrop && isOnBackdrop(event)) sheet.close();
      pressedBackdrop = false;
    };
  }
}
