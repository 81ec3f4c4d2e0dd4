// Nothing outside the page is trusted to answer, so every wait on storage or the network can end.

/** Rejects with `error` if the promise has not settled in time. The work itself goes on. */
export function within(seconds, promise, error) {
  let timer;
  const late = new Promise((_, reject) => (timer = setTimeout(() => reject(error), seconds * 1000)));
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

export const cancelled = () => new DOMException("Cancelled", "AbortError");

/** Rejects as soon as the signal is aborted, whatever the promise is waiting for. */
export function unlessCancelled(signal, promise) {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) reject(cancelled());
    signal?.addEventListener("abort", () => reject(cancelled()), { once: true });
    promise.then(resolve, reject);
  });
}

export const pause = (seconds, signal) => unlessCancelled(signal, new Promise((resolve) => setTimeout(resolve, seconds * 1000)));
