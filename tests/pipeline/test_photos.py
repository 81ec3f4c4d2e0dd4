from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from cipherlens import (
    BadOption,
    Label,
    LimitExceeded,
    Limits,
    NothingToRead,
    Options,
    Region,
    decipher,
    key_to_json,
    read_key,
    transcribe,
)
from cipherlens.metrics import ned, nedoa
from cipherlens.warming import SAMPLE_PHOTO
from cipherlens_export.sample import SAMPLE_TEXT
from cipherlens_export.synthetic.photos import encoded
from tests.pages import HAND, LETTERS, photo_of, scan_of, written

ENGLISH = Options(language="en")
NOTE = "meet me at the north gate when the bell has rung six"


def error(result, text=SAMPLE_TEXT):
    return ned(result.plaintext, text, "en")


def hand_with(**symbols):
    return [symbols.get(letter, symbol) for letter, symbol in zip(LETTERS, HAND.symbols, strict=False)]


@pytest.fixture(scope="module")
def first():
    return decipher([photo_of(SAMPLE_TEXT)], Options(language="en", include=("key",)))


def test_the_bundled_phone_photo_with_no_options():
    steps = []
    result = decipher([SAMPLE_PHOTO.read_bytes()], progress=steps.append)
    assert (result.language, result.verdict, error(result)) == ("en", "solved", 0)
    assert result.plaintext.startswith("my dear brother the ship that\nwas to carry")
    assert len(result.clusters) == len(set(SAMPLE_TEXT) - {" "})
    fractions = [step.fraction for step in steps]
    assert fractions == sorted(fractions)
    assert [steps[0].stage, steps[-1].stage] == ["prepare", "refine"]


@pytest.mark.parametrize(
    "options", [{"method": "3-stage"}, {"method": "2-stage", "order": 2}, {"method": "1-stage"}, {"features": "simmat"}]
)
def test_every_method_and_feature(options):
    result = decipher([photo_of(SAMPLE_TEXT)], Options(language="en", effort="fast", **options))
    assert error(result) < 0.08
    assert result.method == options.get("method", result.method)


def test_several_photos_are_one_cipher_and_a_blank_one_is_named():
    pages = [encoded(scan_of(page)) for page in written(SAMPLE_TEXT, rows=6)]
    result = decipher([pages[0], encoded(np.full((300, 300), 220, np.uint8)), *pages[1:]], ENGLISH)
    assert error(result) < 0.01
    assert {segment.page for segment in result.segments} == set(range(len(pages) + 1)) - {1}
    assert result.warnings == ("Photo 2: no writing was found on it.",)


def test_a_note_far_from_the_text_is_read_if_it_is_in_the_same_symbols_and_else_left_out(first):
    page = scan_of(written(SAMPLE_TEXT, rows=34)[0])
    page[-150:-30, :400] = scan_of(written("shelf mark ab", rows=1)[0])[20:140, :400]
    assert len(transcribe([encoded(page)]).segments) > len(first.segments) + 8
    page[-150:-30, :400] = scan_of(written("shelf mark ab", rows=1, symbols=HAND.symbols[30:])[0])[20:140, :400]
    result = transcribe([encoded(page)])
    assert len(result.segments) == len(first.segments)
    assert "left out" in result.warnings[0]


def test_touching_faded_glyphs():
    (page,) = written(SAMPLE_TEXT, gap=-0.04, bend=0.6, unevenness=0.07)
    assert error(decipher([encoded(scan_of(page, wear=0.7))], ENGLISH)) < 0.05


def test_a_symbol_in_two_parts_is_one_symbol():
    twin = replace(HAND.symbols[40], partner=HAND.symbols[41])
    (page,) = written(SAMPLE_TEXT, symbols=hand_with(e=twin), gap=0.12)
    result = decipher([encoded(scan_of(page))], ENGLISH)
    assert error(result) < 0.02
    assert len(result.segments) == pytest.approx(len(page.glyphs), abs=6)


def test_symbols_that_differ_by_a_dot_an_underline_a_mirror_or_their_size():
    base = HAND.symbols[4]
    symbols = hand_with(
        t=replace(base, mark="dot"),
        o=replace(base, mark="underline"),
        a=replace(base, turn=1),
        n=replace(base, top=-0.1, bottom=0.45, stretch=0.6 * base.stretch),
    )
    (page,) = written(SAMPLE_TEXT, symbols=symbols, row_pitch=2.8)
    assert error(decipher([encoded(scan_of(page))], ENGLISH)) < 0.02


@pytest.mark.parametrize("quarter_turns", [1, 2, 3])
def test_a_page_on_its_side_or_upside_down(quarter_turns):
    result = decipher([encoded(np.rot90(scan_of(written(SAMPLE_TEXT)[0]), quarter_turns))], ENGLISH)
    assert error(result) < 0.01
    assert (result.pages[0].skew_degrees + 90 * quarter_turns + 2) % 360 < 4


def test_a_grid_on_its_side_is_read_along_its_columns_and_stays_so_when_solved_again():
    page = scan_of(written(SAMPLE_TEXT.replace(" ", "")[:400], width=1300, cell=2.6, row_pitch=1.8)[0])
    photos = [encoded(np.rot90(page))]
    options = replace(ENGLISH, codes="single", include=("key", "checkpoint"), checkpoint="1.of-other-photos.")
    result = decipher(photos, options)
    assert ned(result.plaintext, SAMPLE_TEXT.replace(" ", "")[:400], "en") < 0.02
    assert "on its side" in " ".join(result.warnings)
    again = decipher(photos, replace(ENGLISH, key=result.key, checkpoint=result.checkpoint))
    assert again.plaintext == result.plaintext


def test_right_to_left():
    result = decipher([encoded(scan_of(written(SAMPLE_TEXT)[0])[:, ::-1])], Options(language="en", direction="rtl"))
    assert (error(result), result.warnings) == (0, ())
    assert result.segments[0].box[0] > result.segments[1].box[0]


def test_shuffled_glyphs_are_unsolved_but_transcribed():
    text = "".join(np.random.default_rng(0).permutation(list(SAMPLE_TEXT.replace(" ", ""))))
    result = decipher([photo_of(text)], Options(language="en", effort="fast"))
    assert result.verdict == "unsolved"
    assert nedoa([segment.cluster_id for segment in result.segments], list(text)) < 0.02


def test_transcribing_needs_no_language_and_follows_the_hint():
    result = transcribe([photo_of(SAMPLE_TEXT)], Options(alphabet_size=22))
    assert (len(result.clusters), result.plaintext) == (22, None)
    assert nedoa([segment.cluster_id for segment in result.segments], list(SAMPLE_TEXT.replace(" ", ""))) < 0.01


def test_a_key_reads_a_short_note_keeps_its_ids_and_learns_a_symbol(first):
    note = "meet me at the north gate when the bell rings for the quiet hour"
    result = decipher([photo_of(note, seed=1)], Options(key=read_key(key_to_json(first.key)), include=("key",)))
    assert error(result, note) < 0.07
    assert result.verdict == "solved"
    before = {symbol.text: symbol.id for symbol in first.key.symbols}
    assert [segment.cluster_id for segment in result.segments[:4]] == [before[letter] for letter in "meet"]
    assert result.segments[note.replace(" ", "").index("q")].cluster_id == len(before)
    assert len(result.key.symbols) == len(before) + 1


def test_a_key_saved_in_format_1_still_reads_its_hand():
    here = Path(__file__).parent
    result = decipher(
        [(here / "note.png").read_bytes()], Options(key=read_key((here / "key-format-1.json").read_bytes()))
    )
    assert error(result, NOTE) < 0.07


def test_a_locked_letter_stays_however_wrong(first):
    symbols = tuple(replace(s, text="q", locked=True) if s.text == "m" else s for s in first.key.symbols)
    result = decipher([photo_of(NOTE, seed=1)], Options(key=replace(first.key, symbols=symbols)))
    assert result.plaintext.startswith("qeet qe at the north")


def test_a_label_sets_its_glyph_alone_and_a_stray_one_is_reported(first):
    x, y, width, height = first.segments[3].box
    labels = Label(point=(x + width / 2, y + height / 2), text="x"), Label(point=(1, 1), text="e")
    result = decipher([photo_of(SAMPLE_TEXT)], Options(language="en", labels=labels))
    assert result.plaintext.startswith("my dxar brother the")
    assert result.warnings == ("The label at (1, 1) on page 0 is on no glyph, and was not used.",)


def test_regions_and_exclusions(first):
    second_row = [segment.box for segment in first.segments if segment.row == 1]
    top, bottom = min(y for _, y, _, _ in second_row), max(y + height for _, y, _, height in second_row)
    row = (Region(box=(0, top - 2, 1200, bottom - top + 4)),)
    only = decipher([photo_of(SAMPLE_TEXT)], Options(key=first.key, regions=row))
    assert error(only, first.plaintext.splitlines()[1]) == 0
    assert len(transcribe([photo_of(SAMPLE_TEXT)], Options(exclude=row)).segments) == len(first.segments) - len(
        second_row
    )


def test_an_exception_from_progress_stops_the_work():
    def leave(step):
        if step.stage == "embed":
            raise ConnectionError

    with pytest.raises(ConnectionError):
        decipher([photo_of(NOTE)], progress=leave)


@pytest.mark.parametrize(
    ("text", "options", "limits", "fault", "message"),
    [
        ("too short", ENGLISH, Limits(), NothingToRead, r"Too few glyphs were found \(8\)"),
        (NOTE, Options(regions=(Region(box=(0, 0, 9, 9)),)), Limits(), NothingToRead, "in the chosen regions"),
        (NOTE, Options(labels=(Label(page=1, point=(0, 0), text="e"),)), Limits(), BadOption, "names page 1"),
        (NOTE, Options(key=read_key("01 - e")), Limits(), BadOption, "no pictures"),
        (NOTE, ENGLISH, Limits(glyphs=30), LimitExceeded, "limit of 30"),
    ],
)
def test_faults_name_their_cause(text, options, limits, fault, message):
    with pytest.raises(fault, match=message):
        decipher([photo_of(text)], options, limits=limits)


@pytest.mark.parametrize("negative", [False, True])
def test_a_note_on_dark_paper_is_found_inside_a_white_rim_and_as_a_negative(negative):
    text = SAMPLE_TEXT[:90]
    grey = scan_of(written(text, width=700)[0])
    rimmed = np.pad(np.pad((0.3 * grey).astype(np.uint8), 12, constant_values=255), 100, constant_values=60)
    found = transcribe([encoded(255 - grey if negative else rimmed)])
    assert len(found.segments) == pytest.approx(len(text.replace(" ", "")), abs=3)
