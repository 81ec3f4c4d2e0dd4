import { erasePhoto, placePhoto, removePhoto } from "../model/photos.js";
import { state, watch } from "../model/state.js";
import { editCrop } from "./crop-editor.js";
import { button, byId, element, icon } from "./dom.js";
import { announce, clearNotice, showNotice, showProblem } from "./notices.js";
import { counted } from "./wording.js";

function factsOf({ width, height, size, pageCount, boxes }) {
  const leftOut = boxes.filter(({ kind }) => kind === "exclude").length;
  const facts = [
    width ? `${width} × ${height}` : `${Math.max(size / 1e6, 0.1).toFixed(1)} MB · not opened yet`,
    pageCount > 1 && counted(pageCount, "page"),
    boxes.length > leftOut && "cropped",
    leftOut && `${counted(leftOut, "part")} left out`,
  ];
  return facts.filter(Boolean).join(" · ");
}

function move(photo, place, tool) {
  placePhoto(photo, place);
  const item = byId("photo-list").children[place];
  (item.querySelector(`[name=${tool}]:enabled`) ?? item.querySelector("button:enabled")).focus();
  announce(`${photo.name} is now number ${place + 1}.`);
}

function remove(photo, place) {
  const { id } = state.about;
  removePhoto(photo);
  byId("view-source").focus();
  showNotice(`Removed ${photo.name}.`, { label: "Undo", run: () => state.about.id === id && placePhoto(photo, place) });
}

async function crop(photo, place) {
  await editCrop(photo);
  byId("photo-list").children[place]?.querySelector("[name=crop]").focus();
}

function photoItem(photo, place, photos) {
  const tool = (name, label, enabled, onclick) => button(icon(name), onclick, { name, className: "quiet icon", "aria-label": label, title: label, disabled: !enabled });
  const preview = photo.thumbnail ? element("img", { src: photo.thumbnail, alt: "" }) : icon("text");
  const tools = [
    tool("crop", `Crop ${photo.name}`, photo.pageCount, () => crop(photo, place)),
    tool("up", `Move ${photo.name} earlier`, place > 0, () => move(photo, place - 1, "up")),
    tool("down", `Move ${photo.name} later`, place < photos.length - 1, () => move(photo, place + 1, "down")),
    tool("bin", `Remove ${photo.name}`, true, () => remove(photo, place)),
  ];
  return element(
    "li",
    { className: "photo" },
    element("div", { className: "thumbnail" }, preview),
    element("b", {}, photo.name),
    element("p", {}, factsOf(photo)),
    element("div", { className: "tools" }, ...tools),
  );
}

function removedRow(photo) {
  const isRead = state.reading?.pages.some(({ photoId }) => photoId === photo.id);
  const erase = () => confirm(`Erase ${photo.name} for good?`) && erasePhoto(photo).then(clearNotice, showProblem);
  return element(
    "li",
    {},
    element("span", {}, `Removed: ${photo.name}`),
    button("Restore", () => placePhoto(photo, state.photos.length), { "aria-label": `Restore ${photo.name}` }),
    !isRead && button("Erase", erase, { "aria-label": `Erase ${photo.name} for good` }),
  );
}

export function startPhotoList() {
  watch(["photos"], () => {
    byId("photo-section").hidden = !state.photos.length;
    byId("photo-list").replaceChildren(...state.photos.map(photoItem));
  });
  watch(["removedPhotos", "reading"], () => {
    byId("removed-list").hidden = !state.removedPhotos.length;
    byId("removed-list").replaceChildren(...state.removedPhotos.map(removedRow));
  });
}
