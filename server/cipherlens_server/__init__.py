"""The HTTP server and the `cipherlens` command. Its modules are not a public interface."""

from importlib.metadata import version

VERSION = version("cipherlens")
