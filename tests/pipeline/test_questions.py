"""What the user is asked, and in which order."""

from dataclasses import replace

from cipherlens import Code, Key, KeySymbol, Options, PageInfo, Result, Segment, decipher_text
from cipherlens.pipeline.plaintext import plaintext_of
from cipherlens.pipeline.questions import questions_about
from cipherlens_export.sample import SAMPLE_TEXT

ROWS = [" ".join(SAMPLE_TEXT.split()[start : start + 10]) for start in range(0, 80, 10)]


def result_of(change=lambda place, segment: segment):
    """A sure reading of a photo, but for what `change` makes of its segments."""
    segments = [
        Segment(page=0, row=row, cluster_id=ord(letter), text=letter, confidence=0.99, gap_before=not place)
        for row, line in enumerate(ROWS)
        for word in line.split()
        for place, letter in enumerate(word)
    ]
    segments = tuple(change(place, segment) for place, segment in enumerate(segments))
    text, page = plaintext_of(segments), PageInfo(width=9, height=9, skew_degrees=0)
    return Result(
        segments=segments, clusters=(), pages=(page,), plaintext=text, words=text.replace("\n", " \n"), language="en"
    )


def asked(result, key=None):
    return [(q.kind, "".join(result.segments[n].text for n in q.segments)) for q in questions_about(result, key)]


def garbled(place, segment):
    return replace(segment, text="x", cluster_id=place, confidence=0.4) if place in (8, 9, 10) else segment


def unread_d(place, segment):
    return replace(segment, text="?", confidence=0.0) if segment.text == "d" else segment


def test_a_garbled_word_is_asked_about_whole_and_alone():
    assert asked(result_of(garbled))[0] == ("words", "brxxxer")


def test_a_symbol_with_many_glyphs_comes_first_and_its_words_are_not_asked_about():
    first, second, *others = asked(result_of(lambda place, segment: garbled(place, unread_d(place, segment))))
    assert (first, second) == (("symbol", "??????"), ("words", "brxxxer"))
    assert sum("?" in text for _, text in others) < 3


def test_a_symbol_that_was_given_several_letters_is_doubted_however_well_it_reads():
    result = result_of(
        lambda _, segment: replace(segment, text="ed", confidence=0.9) if segment.text == "d" else segment
    )
    assert asked(result)[0] == ("symbol", "ed" * 6)


def test_what_the_user_has_said_is_not_asked_again():
    before = asked(result_of())
    result = result_of(
        lambda place, segment: replace(garbled(place, segment), confidence=1.0) if place < 13 else segment
    )
    assert not any("x" * 3 in text for _, text in asked(result))
    key = Key(symbols=(KeySymbol(id=ord("d"), text=None, locked=True),))
    assert all(kind == "words" for kind, _ in asked(result_of(unread_d), key) + before)


def test_no_two_runs_share_a_glyph_and_none_leaves_its_row():
    result = result_of(lambda place, segment: replace(segment, confidence=0.3 + place * 37 % 70 / 100))
    questions = questions_about(result, None)
    runs = [question.segments for question in questions if question.kind == "words"]
    assert len(runs) > 10 and sum(map(len, runs)) == len(set().union(*runs))
    assert all(len({result.segments[place].row for place in run}) == 1 for run in runs)
    assert [question.worth for question in questions] == sorted(
        (question.worth for question in questions), reverse=True
    )


def test_of_a_code_only_its_first_glyphs_are_shown():
    pairs = [("47", "?"), ("47", ""), ("12", "e"), ("12", "")] * 2
    segments = [Segment(page=0, row=0, cluster_id=1, code=code, text=text, confidence=0.99) for code, text in pairs]
    codes = Code(name="47", text="?", glyphs=2), Code(name="12", text="e", glyphs=2)
    (question,) = questions_about(Result(segments=tuple(segments), clusters=(), codes=codes, plaintext="?e?e"), None)
    assert question.segments == (0, 4)


def test_a_transcription_gets_questions_about_symbols_and_only_when_asked():
    text, options = SAMPLE_TEXT[:90][::-1], Options(language="en", effort="fast", tokens="characters")
    assert decipher_text(text, options).questions is None
    questions = decipher_text(text, replace(options, include=("questions",))).questions
    assert {question.kind for question in questions} == {"symbol"}
