// Results from the command line or from `batch`, joined with their photos into a document.
import { addDocument } from "./library.js";
import { surveyOf } from "./page-images.js";
import { pagesOf, readPhoto } from "./photos.js";
import { WrongShape, checkResult } from "./shapes.js";

const VERDICTS = ["unsolved", "partial", "solved"];
const inNaturalOrder = (items) => [...items].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));

export function checkedResult(name, result) {
  if (result.format > 1) throw new Error(`${name} was written by a newer Cipherlens. Upgrade the server to open it.`);
  try {
    if (result.segments?.length !== 0) checkResult(result);
  } catch (error) {
    throw error instanceof WrongShape ? new Error(`${name} is not a whole result: ${error.message}.`) : error;
  }
  return { name, result };
}

export const needsPhotos = (results) => results.some(({ result }) => result.pages?.length);

/** `batch` calls a result after its page: `f2r.jpg.json`, or `book.pdf.0001.json`. */
function pageNamedBy(name, photos) {
  const [, file, number] = /^(.*?)(?:\.(\d{4,}))?\.json$/is.exec(name) ?? [];
  const photo = photos.find((each) => each.name === file);
  return photo && { photoId: photo.id, part: number ? number - 1 : 0 };
}

function pagesFor(results, photos) {
  const named = results.map(({ name, result }) => result.pages?.length === 1 && pageNamedBy(name, photos));
  const [pages, wanted] = [named.every(Boolean) ? named : pagesOf(photos), results.flatMap(({ result }) => result.pages ?? [])];
  if (pages.length !== wanted.length) throw new Error(`The result has ${wanted.length} page(s), and these photos have ${pages.length}. Choose the files that it was made from.`);
  pages.forEach(({ photoId, part }, n) => {
    const { name, width, height, pageCount } = photos.find(({ id }) => id === photoId);
    const differs = Math.abs(width - wanted[n].width) > 2 || Math.abs(height - wanted[n].height) > 2;
    if (part < 0 || part >= pageCount || (!part && differs)) throw new Error(`${name} is not the size of the result's page ${n + 1}. Choose the files that it was made from.`);
  });
  return pages;
}

/** Only the key's IDs hold across the pages of a batch. Without the key, an ID holds where it has the same meaning. */
function joined(results, key) {
  if (results.length === 1) return { ...results[0], key: results[0].key ?? key };
  const shared = new Set(key?.symbols.map(({ id }) => id));
  const [clusters, segments, blocks, pages] = [new Map(), [], [], []];
  let freeId = [...shared, ...results.flatMap((result) => result.clusters.map(({ id }) => id))].reduce((most, id) => Math.max(most, id), -1) + 1;
  for (const result of results) {
    const ids = new Map();
    for (const cluster of result.clusters) {
      const holds = !clusters.has(cluster.id) || (key ? shared.has(cluster.id) : clusters.get(cluster.id).text === cluster.text);
      const id = holds ? cluster.id : freeId++;
      ids.set(cluster.id, id);
      if (!clusters.has(id)) clusters.set(id, { ...cluster, id });
    }
    for (const block of result.blocks ?? []) blocks.push({ ...block, page: block.page + pages.length, first_segment: (block.first_segment ?? 0) + segments.length });
    for (const segment of result.segments) segments.push({ ...segment, page: segment.page + pages.length, cluster_id: ids.get(segment.cluster_id) ?? segment.cluster_id });
    pages.push(...result.pages);
  }
  const all = (field) => results.map((result) => result[field]);
  return {
    format: 1,
    language: results[0].language,
    verdict: VERDICTS.find((verdict) => all("verdict").includes(verdict)),
    confidence: results.reduce((sum, result) => sum + (result.confidence ?? 0) * result.segments.length, 0) / segments.length,
    words: all("words").every(Boolean) ? all("words").join("\n") : undefined,
    warnings: [...new Set(all("warnings").flat().filter(Boolean))],
    ...{ segments, blocks, pages, key, clusters: [...clusters.values()] },
  };
}

/** A transcription's result names its tokens, so the ciphertext can be written out again. */
function ciphertextOf({ segments, clusters }) {
  const names = new Map(clusters.map(({ id, name }) => [id, name ?? id]));
  const separator = ({ page, row, gap_before }, before) => (!before ? "" : page !== before.page || row !== before.row ? "\n" : gap_before ? " | " : " ");
  return segments.map((segment, index) => separator(segment, segments[index - 1]) + names.get(segment.cluster_id)).join("");
}

/** `results` are {name, result}. `key` and `ciphertext` are optional. */
export async function openResults({ results, photos: files, key, ciphertext }, call) {
  const filled = inNaturalOrder(results).filter(({ result }) => result.segments.length);
  if (!filled.length) throw new Error("The result holds no glyphs: its page is blank.");
  const [photos, records] = [[], new Map()];
  if (!needsPhotos(filled)) filled.length = 1;
  else if (filled.some(({ result }) => !result.pages?.length)) throw new Error("Results from photos and from typed text cannot be opened together.");
  for (const file of needsPhotos(filled) ? inNaturalOrder(files) : []) {
    const { photo, record } = await readPhoto(file);
    photos.push(photo.pageCount ? photo : { ...photo, ...(await surveyOf(file, file.name, call)) });
    records.set(photo.id, record);
  }
  const pages = pagesFor(filled, photos);
  const result = joined(filled.map((each) => each.result), key);
  const source = photos.length ? { photos } : { ciphertext: ciphertext ?? { name: filled[0].name, text: ciphertextOf(result) } };
  const reading = { result, pages, direction: "ltr" };
  if (!call.signal.aborted) addDocument({}, { ...source, reading, options: { language: result.language ?? "auto" } }, records);
}
