"""Chromium with an on-disk profile, as a user has it. A private context stores in memory, which hides faults."""

PHONE = {"viewport": {"width": 390, "height": 800}, "is_mobile": True, "has_touch": True}
DESKTOP = {"viewport": {"width": 1366, "height": 768}}
# Under any name but localhost, plain HTTP is not a secure context, just as on a LAN.
LAN_DOMAIN = "cipherlens.test"
FLAGS = [
    f"--host-resolver-rules=MAP *.{LAN_DOMAIN} 127.0.0.1, MAP *.localhost 127.0.0.1",
    "--no-proxy-server",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 120_000


class Browser:
    def __init__(self, playwright, executable, profile, device):
        self.device = device
        self._launch = lambda: playwright.chromium.launch_persistent_context(
            profile, executable_path=executable, args=FLAGS, reduced_motion="reduce", **device
        )
        self._context = None

    def new_page(self):
        if not self._context:
            self._context = self._launch()
            self._context.set_default_timeout(PATIENCE_MS)
        return self._context.new_page()

    def quit(self):
        if self._context:
            self._context.close()
        self._context = None
