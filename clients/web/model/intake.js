// Files that are chosen, dropped or pasted, sorted by what they hold.
import { isDocumentFile } from "./document-file.js";
import { checkedResult } from "./outside-results.js";
import { isPhoto } from "./photos.js";
import { WrongShape, checkKey } from "./shapes.js";
import { unicodeText } from "./text-files.js";

function jsonIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Most lines pair a code with its value, as in `12 - e`. */
export function looksLikeKey(text) {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim() && !line.startsWith("#"));
  return /^#KEY\b/m.test(text) || lines.filter((line) => /^\s*\S+\s+(-|=|→)\s+\S+\s*$/.test(line)).length > 0.8 * lines.length;
}

/** The key among these files that a result can show and use, if there is one. */
export function soundKey(keys) {
  const key = keys.find(({ json }) => json?.symbols)?.json;
  try {
    checkKey(key, "key");
    return key;
  } catch (error) {
    if (!(error instanceof WrongShape)) throw error;
  }
}

export async function sortFiles(files) {
  const sorted = { documents: [], photos: [], results: [], keys: [], texts: [] };
  for (const file of files) {
    if (await isDocumentFile(file)) sorted.documents.push(file);
    else if (await isPhoto(file)) sorted.photos.push(file);
    else {
      const text = (await unicodeText(file)) ?? "";
      const json = jsonIn(text);
      if (json?.segments) sorted.results.push(checkedResult(file.name, json));
      else if (json?.symbols || looksLikeKey(text)) sorted.keys.push({ name: file.name, text, json });
      else if (json === null && /\.json$/i.test(file.name)) throw new Error(`${file.name} is damaged: it is not whole JSON.`);
      else sorted.texts.push(file);
    }
  }
  return sorted;
}
