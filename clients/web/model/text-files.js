// Text files are passed on as they are: the server knows their encodings and markup.
const LARGEST_FILE = 24e6; // what the server parses

async function bytesOf(file) {
  if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large for a text file: the limit is 24 MB.`);
  return new Uint8Array(await file.arrayBuffer());
}

/** Null if the file is not plainly UTF-8 or UTF-16. */
export async function unicodeText(file) {
  const bytes = await bytesOf(file);
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.slice(0, 2).join()] ?? "utf-8";
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.includes("\0") ? null : text;
  } catch {
    return null;
  }
}

export async function ciphertextIn(file) {
  if (!file.size) throw new Error(`${file.name} is empty.`);
  const text = await unicodeText(file);
  if (text !== null) return { name: file.name, text };
  return { name: file.name, base64: btoa(Array.from(await bytesOf(file), (byte) => String.fromCharCode(byte)).join("")) };
}

export function ciphertextBlob({ text, base64 }) {
  return new Blob([text ?? Uint8Array.from(atob(base64 ?? ""), (letter) => letter.charCodeAt(0))]);
}
