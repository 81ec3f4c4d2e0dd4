// One solve: the request, and what its result replaces.
import { fetchResult } from "./api.js";
import { centreOf, glyphAt } from "./geometry.js";
import { UNREAD } from "./glyphs.js";
import { edit } from "./history.js";
import { continuesKey, symbolsIn } from "./keys.js";
import { surveyPhotos } from "./page-images.js";
import { pageOf, pagesOf } from "./photos.js";
import { currentReading, selection } from "./reading.js";
import { correctionsToSend, requestForm } from "./request.js";
import { state, update } from "./state.js";
import { withWordsFitted } from "./words.js";

const LEAST_SHARE_IN_KEY = 0.6; // of the glyphs; a guess, since a key of the same hand covers nearly all and another's few

/** For each new segment, the index of the glyph that stood at its place: -1 if none did, and null on a new page. */
function forerunners(old, { segments }, pages) {
  if (old.isTyped) return segments.map((_, index) => (segments.length === old.glyphs.length ? index : null));
  const oldPages = pages.map((page) => pageOf(old.pages, page));
  return segments.map(({ page, box }) => (oldPages[page] >= 0 ? glyphAt(old.glyphs, oldPages[page], centreOf(box)) : null));
}

/** The name of the key, if it comes from other pages and does not fit these. */
function misfitKey(result, pages) {
  const old = state.reading;
  const isOtherSource = () => (pages.length ? !pages.some((page) => pageOf(old.pages, page) >= 0) : old.result.segments.length !== result.segments.length);
  const isInherited = continuesKey() && isOtherSource() && old.result.verdict !== "unsolved";
  if (!state.givenKey && !isInherited) return continuesKey() && result.verdict === "unsolved" ? old.misfitKey : undefined;
  const symbols = state.givenKey ? symbolsIn(state.givenKey.text) : [...currentReading().symbols.values()];
  const ids = new Set(symbols.map(({ id }) => id));
  const share = pages.length ? result.segments.filter(({ cluster_id }) => ids.has(cluster_id)).length / result.segments.length : 1;
  return result.verdict === "unsolved" || share < LEAST_SHARE_IN_KEY ? (state.givenKey?.name ?? "the key of the earlier pages") : undefined;
}

/** `call` holds `signal`, `onUpload`, `onProgress` and `onBusy`. */
export async function decipher(call) {
  await surveyPhotos(call);
  call.onProgress({ message: state.ciphertext ? "Sending the ciphertext" : "Sending the photos" });
  const [sent, pages] = [correctionsToSend(), state.ciphertext ? [] : pagesOf(state.photos)];
  const before = new Set(state.corrections);
  const result = await fetchResult(state.ciphertext ? "decipher/text" : "decipher", await requestForm(sent), call);
  const old = currentReading();
  const places = old ? forerunners(old, result, pages) : [];
  const textBefore = (place) => (place === null ? null : (old.glyphs[place]?.text ?? UNREAD));
  const previous = places.map((place, index) => (textBefore(place) === result.segments[index].text ? null : textBefore(place)));
  const cursor = old ? Math.max(places.indexOf(selection().cursor), 0) : 0;
  const meanwhile = state.corrections.filter((correction) => !before.has(correction)); // from another tab
  const reading = { result, pages, direction: state.options.direction, codes: state.options.codes, previous, misfitKey: misfitKey(result, pages) };
  const fields = {
    reading,
    corrections: [...withWordsFitted(sent, reading).map((correction) => ({ ...correction, isSolved: true })), ...meanwhile],
    givenKey: null,
    keySetAside: false,
    isOutdated: meanwhile.length > 0,
    cursor,
    anchor: cursor,
  };
  if (old) edit("solving again", fields);
  else update(fields);
}
