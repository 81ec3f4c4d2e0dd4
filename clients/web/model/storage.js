// Named records in IndexedDB. Where that fails (private mode, a full disk), they last until the page closes.
const STORE = "records";
const unsaved = new Map();
let reportFailure = () => {};
let connection;

export function whenStorageFails(listener) {
  reportFailure = () => {
    reportFailure = () => {};
    listener();
  };
}

function connect() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("cipherlens", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function attempt(mode, work) {
  const transaction = (await (connection ??= connect())).transaction(STORE, mode);
  const request = work(transaction.objectStore(STORE));
  transaction.commit?.();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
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

export async function load(name) {
  if (unsaved.has(name)) return unsaved.get(name);
  return transact("readonly", (store) => store.get(name)).catch(() => undefined);
}

/** Writes all the records or none. `undefined` deletes one. */
export async function save(records) {
  const entries = Object.entries(records);
  try {
    await transact("readwrite", (store) => {
      for (const [name, value] of entries) value === undefined ? store.delete(name) : store.put(value, name);
    });
    for (const [name] of entries) unsaved.delete(name);
  } catch {
    for (const [name, value] of entries) unsaved.set(name, value);
    reportFailure();
  }
}
