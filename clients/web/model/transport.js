// One HTTP exchange. XMLHttpRequest, since fetch cannot tell a slow upload from a stalled one.
import { cancelled } from "./waiting.js";

const SILENCE_SECONDS = 150; // the server may be silent for a minute while it replaces a worker

export class ConnectionLost extends Error {
  constructor(what = "The connection to the server was lost.") {
    super(`${what} Your work is safe here.`);
  }
}

/**
 * Resolves to the finished XMLHttpRequest. `onUpload` hears the share that is sent. With `onText` the
 * answer is text, and it hears all that has come so far; without, the answer is a Blob.
 */
export function exchange(url, { method = "GET", headers = {}, body, signal, onUpload, onText }) {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(cancelled());
    const request = new XMLHttpRequest();
    let silence;
    const stop = (error) => {
      reject(error);
      request.abort();
    };
    const heard = () => {
      clearTimeout(silence);
      silence = setTimeout(() => stop(new ConnectionLost("The server has stopped answering.")), SILENCE_SECONDS * 1000);
    };
    request.open(method, url);
    request.responseType = onText ? "text" : "blob";
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => {
      heard();
      if (total) onUpload?.(loaded / total);
    };
    request.onprogress = () => {
      heard();
      if (request.status === 200) onText?.(request.responseText);
    };
    request.onload = () => resolve(request);
    request.onerror = request.onabort = () => reject(new ConnectionLost());
    request.onloadend = () => clearTimeout(silence);
    signal?.addEventListener("abort", () => stop(cancelled()), { once: true });
    heard();
    request.send(body);
  });
}
