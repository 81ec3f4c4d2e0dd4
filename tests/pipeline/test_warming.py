import subprocess
import sys

PROGRAM = """
import gc, numba
from cipherlens import Options, decipher, decipher_text, warm_up
from cipherlens.compiled import _loops
from cipherlens.pipeline import photo_codes
from cipherlens.warming import SAMPLE_PHOTO
from tests.pages import photo_of

def versions():
    return sum(len(f.signatures) for f in gc.get_objects() if type(f) is numba.core.registry.CPUDispatcher)

warm_up()
assert all(loop.signatures for loop in _loops)
warm, photo, text = versions(), [SAMPLE_PHOTO.read_bytes()], "a b c | b a d d " * 9
decipher(photo, Options(key=decipher(photo, Options(include=("key",), crib="dear brother")).key, direction="rtl"))
for cipher in ("simple", "homophonic"):
    decipher(photo, Options(language="en", method="2-stage", cipher=cipher, effort="fast"))
for method in ("auto", "3-stage"):
    decipher_text(text, Options(language="la", method=method, effort="fast"))
assert decipher([photo_of("qzj wkx vbb rtp mmf ghs dlc xnq ywe")], Options(language="en")).verdict != "solved"
print(warm > 0, versions() - warm)
"""


def test_nothing_is_compiled_after_warming_up():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True", "0"]
