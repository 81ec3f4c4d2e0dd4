"""What passes between the pool and a worker.

A worker sends READY once. It gets a Job, then a file descriptor for each photo, and perhaps CANCEL.
It answers with any number of Progress, and then always one Outcome.
"""

from dataclasses import dataclass
from typing import Any, Literal

from cipherlens import Limits, Options

from ..http.problems import Problem

READY = "ready"
CANCEL = "cancel"
Task = Literal["decipher", "decipher_text", "transcribe", "page_image"]
Outcome = dict[str, Any] | Problem


@dataclass(frozen=True, kw_only=True)
class Job:
    task: Task
    photos: int = 0
    ciphertext: str | bytes = ""
    options: Options = Options()
    page: int = 0  # this and max_side are for page_image
    max_side: int = 0
    limits: Limits
    request_id: str
