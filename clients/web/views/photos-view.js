import { fetchSample } from "../model/api.js";
import { addPhoto, placePhoto, removePhoto } from "../model/photos.js";
import { state, watch } from "../model/state.js";
import { editCrop } from "./crop-editor.js";
import { byId, element, icon, whenPicked } from "./dom.js";
import { announce, clearNotice, showNotice, showProblem } from "./notices.js";
import { withProgress } from "./progress.js";
import { solve } from "./solving.js";
import { counted } from "./wording.js";

function factsOf({ width, height, size, pageCount, regions, exclude }) {
  const facts = [
    width ? `${width} × ${height}` : `${Math.max(size / 1e6, 0.1).toFixed(1)} MB · no preview, but it will be sent`,
    pageCount > 1 && counted(pageCount, "page"),
    regions.length && "cropped",
    exclude.length && `${counted(exclude.length, "part")} left out`,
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
  removePhoto(photo);
  byId("view-photos").focus();
  showNotice(`Removed ${photo.name}.`, { label: "Undo", run: () => placePhoto(photo, place) });
}

async function crop(photo, place) {
  await editCrop(photo).catch(showProblem);
  byId("photo-list").children[place].querySelector("[name=crop]").focus();
}

function photoItem(photo, place, photos) {
  const tool = (name, label, enabled, onclick) =>
    element("button", { name, className: "quiet icon", "aria-label": label, title: label, disabled: !enabled, onclick }, icon(name));
  const preview = photo.thumbnail ? element("img", { src: photo.thumbnail, alt: "" }) : icon("text");
  const tools = [
    tool("crop", `Crop ${photo.name}`, photo.width, () => crop(photo, place)),
    tool("up", `Move ${photo.name} earlier`, place > 0, () => move(photo, place - 1, "up")),
    tool("down", `Move ${photo.name} later`, place < photos.length - 1, () => move(photo, place + 1, "down")),
    tool("bin", `Remove ${photo.name}`, true, () => remove(photo, place)),
  ];
  return element(
    "li",
    {},
    element("div", { className: "thumbnail" }, preview),
    element("b", {}, photo.name),
    element("p", {}, factsOf(photo)),
    element("div", { className: "tools" }, ...tools),
  );
}

function render() {
  byId("welcome").hidden = state.photos.length > 0;
  byId("photo-section").hidden = !state.photos.length;
  byId("take-photo").classList.toggle("primary", !state.photos.length);
  byId("photo-list").replaceChildren(...state.photos.map(photoItem));
}

async function addAll(files) {
  clearNotice();
  for (const file of files) await addPhoto(file).catch(showProblem);
  if (byId("notice").hidden) announce(`${counted(state.photos.length, "photo")} ready.`);
}

async function trySample() {
  const fetched = await withProgress({ title: "Fetching the sample", retry: trySample }, async (call) => addPhoto(await fetchSample(call)));
  if (fetched) solve();
}

export function startPhotosView() {
  whenPicked("camera", addAll);
  whenPicked("photo-files", addAll);
  byId("try-sample").onclick = trySample;
  watch(["photos"], render);
}
