// Named records in IndexedDB. A record stays in memory until the browser confirms that it is on disk,
// so storage that is missing, full or stalled costs nothing while the page is open.
import { within } from "./waiting.js";

const STORE = "records";
const PATIENCE_SECONDS = 20; // a guess, far above the time that a slow phone needs for a large photo
const RETRY_SECONDS = 15;
const unsaved = new Map(); // name → {value}; the wrapper tells one write of a name from the next
let reportHealth = () => {};
let connection, retry;

export class StorageSilent extends Error {
  constructor() {
    super("This browser's storage does not answer. Close other tabs of Cipherlens, or restart the browser.");
  }
}

/** The listener hears `false` when work could not be stored, and `true` once all of it is. */
export function watchStorage(listener) {
  reportHealth = listener;
}

function connect() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("cipherlens", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onerror = () => reject(request.error);
    request.onsuccess = () => {
      request.result.onversionchange = () => request.result.close(); // or this tab would block another
      resolve(request.result);
    };
  });
}

async function attempt(mode, work) {
  const transaction = (await (connection ??= connect())).transaction(STORE, mode);
  return new Promise((resolve, reject) => {
    let request;
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
    try {
      request = work(transaction.objectStore(STORE));
      // A write is committed at once, so that it outlives a reload. A read must not be:
      // in an on-disk profile, Chromium then never delivers a large record.
      if (mode === "readwrite") transaction.commit?.();
    } catch (error) {
      reject(error);
      transaction.abort();
    }
  });
}

async function transact(mode, work) {
  try {
    return await attempt(mode, work);
  } catch {
    connection = undefined; // phones drop it while the camera is open
    return attempt(mode, work);
  }
}

/** Undefined if there is no such record, or no storage at all. Throws if a record may exist but cannot be read. */
export async function load(name) {
  if (unsaved.has(name)) return unsaved.get(name).value;
  try {
    return await within(PATIENCE_SECONDS, transact("readonly", (store) => store.get(name)), new StorageSilent());
  } catch (error) {
    if (!globalThis.indexedDB || error?.name === "SecurityError") return undefined;
    throw error instanceof StorageSilent ? error : new Error("This browser could not read its storage. Reload the page, or restart the browser.");
  }
}

async function flush() {
  const entries = [...unsaved];
  await transact("readwrite", (store) => {
    for (const [name, { value }] of entries) value === undefined ? store.delete(name) : store.put(value, name);
  });
  for (const [name, entry] of entries) if (unsaved.get(name) === entry) unsaved.delete(name);
  if (!unsaved.size) reportHealth(true);
}

/** Writes these records and any that failed before, all or none, and tells whether it did. `undefined` deletes one. */
export async function save(records) {
  for (const [name, value] of Object.entries(records)) unsaved.set(name, { value });
  clearTimeout(retry);
  try {
    await within(PATIENCE_SECONDS, flush(), new StorageSilent());
    return true;
  } catch (error) {
    if (!unsaved.size) return true;
    reportHealth(false);
    clearTimeout(retry);
    if (!(error instanceof StorageSilent)) retry = setTimeout(() => save({}), RETRY_SECONDS * 1000);
    return false;
  }
}
