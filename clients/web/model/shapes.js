// Checks JSON from a file before anything is stored or shown. Fields that are not named here pass through.
const MOST_GLYPHS = 200_000;

export class WrongShape extends Error {}

const test = (isRight) => (value, place) => {
  if (!isRight(value)) throw new WrongShape(`${place} is missing or wrong`);
};
const text = test((value) => typeof value === "string");
const flag = test((value) => typeof value === "boolean");
const number = test((value) => Number.isFinite(value) && Math.abs(value) <= 1e9);
const count = test((value) => Number.isInteger(value) && value >= 0 && value <= 1e9);
const oneOf = (...values) => test((value) => values.includes(value));
const maybe = (check) => (value, place) => value == null || check(value, place);
const list = (check, least = 0, most = MOST_GLYPHS) => (values, place) => {
  test((value) => Array.isArray(value) && value.length >= least && value.length <= most)(values, place);
  values.forEach((value, index) => check(value, `${place}[${index}]`));
};
const record = (fields) => (value, place) => {
  test((each) => each && typeof each === "object" && !Array.isArray(each))(value, place);
  for (const [name, check] of Object.entries(fields)) check(value[name], `${place}.${name}`);
};

const point = list(number, 2, 2);
const box = list(number, 4, 4);
const polygon = list(point, 3, 10_000);
const onPhoto = { photoId: text, part: count };
const picture = record({ png: text });
export const checkKey = record({ symbols: list(record({ id: count, text: maybe(text), name: maybe(text), alternatives: maybe(list(text)), pictures: maybe(list(picture)) })) });
const segment = record({
  page: count,
  row: count,
  cluster_id: count,
  box: maybe(box),
  polygon: maybe(polygon),
  text: maybe(text),
  code: maybe(text),
  confidence: maybe(number),
});
const resultFields = record({
  segments: list(segment),
  clusters: list(record({ id: count, text: maybe(text), name: maybe(text) })),
  pages: maybe(list(record({ width: count, height: count, skew_degrees: maybe(number) }))),
  blocks: maybe(list(record({ page: count, kind: text, polygon: maybe(polygon), text: maybe(text), first_segment: maybe(count) }))),
  codes: maybe(list(record({ name: text, text: maybe(text), glyphs: maybe(count), guesses: maybe(list(text)) }))),
  system: maybe(record({ description: maybe(text) })),
  verdict: maybe(oneOf("solved", "partial", "unsolved")),
  confidence: maybe(number),
  language: maybe(text),
  words: maybe(text),
  languages: maybe(list(record({ language: text, score: number }))),
  advice: maybe(list(text)),
  warnings: maybe(list(text)),
  key: maybe(checkKey),
  quotable: maybe(list(record({ first_segment: count, text }))),
  questions: maybe(list(record({ kind: text, segments: list(count) }))),
  checkpoint: maybe(text),
});

export function checkResult(result, place = "result") {
  resultFields(result, place);
  const pages = result.pages?.length;
  if (pages) list(test((each) => each.box && each.page < pages))(result.segments, `${place}.segments`);
}

const photo = record({
  id: text,
  name: text,
  size: count,
  width: maybe(count),
  height: maybe(count),
  thumbnail: maybe(test((value) => typeof value === "string" && value.startsWith("data:"))),
  pageCount: maybe(test((value) => Number.isInteger(value) && value > 0 && value <= 10_000)),
  boxes: list(record({ kind: oneOf("regions", "exclude"), part: count, box })),
});
const glyphFields = { replaces: maybe(list(point)), text: maybe(text), was: maybe(text), clusterId: maybe(count), gap: maybe(flag), codeLength: maybe(count) };
const CORRECTIONS = {
  glyph: record({ ...onPhoto, ...glyphFields, point, polygon: maybe(polygon), words: maybe(record({ text, outline: polygon, boxes: list(box) })) }),
  token: record({ ...glyphFields, place: list(count, 3, 3), name: text }),
  symbol: record({ id: count, name: maybe(text), text: maybe(text), locked: flag, was: maybe(record({ text: maybe(text) })) }),
  erased: record({ ...onPhoto, box, outlines: list(polygon), replaces: maybe(list(point)) }),
  clear: record({ ...onPhoto, box, text, outlines: list(polygon), replaces: maybe(list(point)) }),
  cipher: record({ ...onPhoto, polygon }),
};

function correction(value, place) {
  record({ kind: oneOf(...Object.keys(CORRECTIONS)) })(value, place);
  CORRECTIONS[value.kind](value, place);
}

const documentFields = record({
  name: text,
  notes: text,
  photos: list(photo, 0, 1000),
  removedPhotos: list(photo, 0, 1000),
  ciphertext: maybe(record({ name: text, text: maybe(text), base64: maybe(test((value) => /^[A-Za-z0-9+/]*=*$/.test(value))) })),
  options: record(Object.fromEntries(["language", "crib", "effort", "direction", "cipher", "codes"].map((name) => [name, maybe(text)]))),
  givenKey: maybe(record({ name: text, text })),
  keySetAside: flag,
  isOutdated: flag,
  reading: maybe(record({ result: checkResult, pages: list(record(onPhoto)), previous: maybe(list(maybe(text))), misfitKey: maybe(text) })),
  corrections: list(correction),
});

export function checkDocument(document) {
  documentFields(document, "document");
  if (!document.reading) return;
  const ids = new Set([...document.photos, ...document.removedPhotos].map(({ id }) => id));
  const count = document.reading.result.pages?.length ?? 0;
  list(test(({ photoId }) => ids.has(photoId)), count, count)(document.reading.pages, "document.reading.pages");
  list(() => {}, 1)(document.reading.result.segments, "document.reading.result.segments");
}
