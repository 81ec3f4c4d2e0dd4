// Named records in IndexedDB. A record stays in memory until the browser confirms that it is on disk,
// so storage that is missing, full or stalled costs nothing while the page is open.
import { within } from "./waiting.js";

const STORE = "records";
const PATIENCE_SECONDS = 20; // a guess, far above the time that a slow phone needs for a large photo
const RETRY_SECONDS = 15;
const unsaved = new Map(); // name → {value, hasFailed}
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

async function read(work) {
  try {
    return await within(PATIENCE_SECONDS, transact("readonly", work), new StorageSilent());
  } catch (error) {
    if (!globalThis.indexedDB || error?.name === "SecurityError") return undefined;
    throw error instanceof StorageSilent ? error : new Error("This browser could not read its storage. Reload the page, or restart the browser.");
  }
}

/** Undefined if there is no such record, or no storage at all. Throws if a record may exist but cannot be read. */
export const load = async (name) => (unsaved.has(name) ? unsaved.get(name).value : read((store) => store.get(name)));

/** The names of the records that start with `prefix`. */
export async function namesFrom(prefix) {
  const stored = (await read((store) => store.getAllKeys(IDBKeyRange.bound(prefix, `${prefix}\uffff`)))) ?? [];
  const names = new Set([...stored, ...unsaved.keys()].filter((name) => name.startsWith(prefix)));
  return [...names].filter((name) => !unsaved.has(name) || unsaved.get(name).value !== undefined);
}

const failed = () => [...unsaved].filter(([, entry]) => entry.hasFailed);

async function write(entries) {
  await transact("readwrite", (store) => {
    const latest = entries.filter(([name, entry]) => unsaved.get(name) === entry); // a second try must not undo a later write
    for (const [name, { value }] of latest) value === undefined ? store.delete(name) : store.put(value, name);
  });
  for (const [name, entry] of entries) if (unsaved.get(name) === entry) unsaved.delete(name);
  if (!failed().length) reportHealth(true);
}

function retryFailed() {
  retry = undefined;
  if (failed().length) writeOrWarn(failed());
}

async function writeOrWarn(entries) {
  const warn = () => {
    for (const [, entry] of entries) entry.hasFailed = true;
    if (failed().length) reportHealth(false);
  };
  const slow = setTimeout(warn, PATIENCE_SECONDS * 1000);
  try {
    await write(entries);
  } catch {
    warn();
    retry ??= setTimeout(retryFailed, RETRY_SECONDS * 1000);
  } finally {
    clearTimeout(slow);
  }
}

/** Writes all the records or none, and goes on trying if it cannot. `undefined` deletes one. */
export function save(records) {
  const entries = Object.entries(records).map(([name, value]) => [name, { value }]);
  for (const [name, entry] of entries) unsaved.set(name, entry);
  writeOrWarn(entries);
}
