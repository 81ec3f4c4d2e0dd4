// Runs before the app, in every page of the tests.

// The browser's own log leaves out bodies that hold files.
window.sentForms = [];
{
  const { open, send } = XMLHttpRequest.prototype;
  XMLHttpRequest.prototype.open = function (method, url) {
    this.url = url;
    open.call(this, method, url);
  };
  XMLHttpRequest.prototype.send = function (body) {
    if (body instanceof FormData) {
      sentForms.push({ ...Object.fromEntries(body), file: body.get("file")?.name ?? null, image: body.getAll("image").map((file) => file.name), url: this.url });
    }
    send.call(this, body);
  };
}

// The click that follows a tap comes a moment after the finger lifts.
window.clicks = 0;
addEventListener("click", () => clicks++, true);

// A timer of 5 seconds or more runs only when a test says that its time has passed, so a slow machine changes nothing.
{
  const { setTimeout: set, clearTimeout: clear } = window;
  const held = new Map();
  let lastId = 0;
  window.setTimeout = (run, ms, ...rest) => (ms >= 5000 ? (held.set(--lastId, { run, ms }), lastId) : set(run, ms, ...rest));
  window.clearTimeout = (id) => held.delete(id) || clear(id);
  window.isWaiting = (seconds) => [...held.values()].some(({ ms }) => ms === seconds * 1000);
  window.endWait = (seconds) => {
    for (const [id, { run, ms }] of [...held]) if (ms === seconds * 1000 && held.delete(id)) run();
  };
}
