"""The queue of questions, and typing words over the ink."""

from playwright.sync_api import expect

from tests.web.made_up import id_of

# For seeded runs of glyphs and words: the letters that the glyphs spell, those typed, and how many glyphs changed.
SPREAD_WORDS = """async () => {
  const { spread } = await import("./app/model/words.js");
  let seed = 1;
  const below = (n) => (seed = (seed * 48271) % 2147483647) % n;
  const word = () => Array.from({ length: 1 + below(5) }, () => "abcd"[below(4)]).join("");
  return Array.from({ length: 200 }, () => {
    const [read, other] = [word() + word(), `${word()} ${word()}`];
    const glyphs = [...read].map((text) => ({ text }));
    const slip = below(read.length);
    const mended = spread(`${read.slice(0, slip)}x${read.slice(slip + 1)}`, glyphs);
    const spelled = spread(other, glyphs).map(({ text }) => text).join("");
    return [spelled, other.replace(" ", ""), mended.filter(({ text }, n) => text !== read[n]).length];
  });
}"""


def symbol(result, letter):
    places = [place for place, segment in enumerate(result["segments"]) if segment["cluster_id"] == id_of(letter)]
    return {"kind": "symbol", "segments": places[:6], "worth": 5}


def words(first, last):
    return {"kind": "words", "segments": list(range(first, last + 1)), "worth": 2}


def test_typed_words_are_all_kept_and_change_no_more_glyphs_than_they_must(phone):
    assert all(spelled == typed and changed == 1 for spelled, typed, changed in phone.page.evaluate(SPREAD_WORDS))


def test_the_queue_follows_the_results_questions_and_is_not_left(app, result):
    questions = [symbol(result, "h"), words(6, 12), symbol(result, "b"), words(0, 1), words(2, 5), words(16, 19)]
    app.show(result := result | {"questions": questions})
    app.correct(0, "m")
    app.correct(1, "y")  # which settles the fourth question
    app.tap("Check doubts")
    expect(app["#question"]).to_have_text("What does this symbol stand for? It is in 8 places.")
    expect(app["#question-places button"]).to_contain_text(["brother", "the", "ship", "has", "held", "the"])
    app["#glyph-text"].fill("k")
    app["#glyph-text"].press("Enter")
    expect(app["#words-text"]).to_have_value("brotker")
    app["#words-text"].fill("mother")
    app["#words-text"].press("Enter")
    expect(app["#glyph-text"]).to_have_value("b")
    app.tap("Skip")
    expect(app["#words-text"]).to_have_value("dear")
    app.solve_as(result)
    assert [each["text"] for each in app.sent("key")["symbols"] if each["locked"]] == ["k"]
    assert [label.get("words") for label in app.sent("labels")] == [None, None, "mother"]
    expect(app["#words-text"]).to_have_value("dear")
    app.press("#words-erase")
    expect(app["#words-text"]).to_have_value("skip")
    app.tap("Confirm")
    expect(app["#notice-text"]).to_have_text("The next questions come with a new solve.")
    assert app.text().replace("·", "").startswith("my mother tke skip")


def test_a_result_without_questions_is_solved_again_for_them(phone, result):
    phone.show(result)
    phone.open("row")
    phone.tap("Check doubts")
    phone.answer_with(result | {"questions": [words(2, 5)]})
    phone.press("#notice-action")
    expect(phone["#words-text"]).to_have_value("dear")
    assert "questions" in phone.forms()[-1]["include"]


def test_words_outlast_a_reload_and_become_corrections_of_the_glyphs_that_they_were_fitted_to(desktop, result):
    desktop.show(result | {"checkpoint": "as it came"})
    desktop.visit(3)
    desktop.tap("Retype")
    desktop.page.keyboard.type("do ors")
    desktop.reload()
    assert desktop.text().startswith("my do ors brother")
    segments, last = result["segments"], result["segments"][5]
    x, y, width, height = last.pop("box")
    del last["polygon"]
    halves = [last | {"box": [left, y, width / 2, height]} for left in (x, x + width / 2)]
    fitted = [
        each | {"text": text, "confidence": 1} for each, text in zip(segments[2:5] + halves, "doors", strict=True)
    ]
    recut = result | {"segments": segments[:2] + fitted + segments[6:]}
    desktop.solve_as(recut)
    assert [label["words"] for label in desktop.sent("labels")] == ["do ors"]
    assert desktop.forms()[-1]["checkpoint"] == "as it came"
    assert desktop.text().startswith("my do ors brother")
    desktop.solve_as(recut)
    assert [(label["point"][0], label["text"]) for label in desktop.sent("labels")] == list(
        zip((196, 236, 276, 308, 324), "doors", strict=True)
    )
    desktop.tap("Take back: Row 1: “do ors”")
    expect(desktop["#plaintext .corrected"]).to_have_count(0)


def test_words_are_sent_glyph_by_glyph_once_one_of_them_is_changed(phone, result):
    phone.show(result)
    phone.visit(3)
    phone.tap("Retype")
    phone["#words-text"].fill("deer")
    phone.correct(2, "b")
    phone.solve_as(result)
    assert sorted((label["point"][0], label["text"]) for label in phone.sent("labels")) == [
        (196, "b"),
        (236, "e"),
        (276, "e"),
        (316, "r"),
    ]


def test_a_passage_that_is_safe_to_quote_is_text_and_leads_to_its_place(app, result):
    passage = {"first_segment": 6, "last_segment": 12, "text": "<b>brother</b>", "confidence": 0.97}
    app.show(result | {"verdict": "partial", "quotable": [passage]})
    app.open("text")
    if not app["#verdict .quotation"].is_visible():
        app.press("#verdict summary")
    app.tap("<b>brother</b>")
    expect(app["#plaintext [aria-current]"]).to_have_attribute("data-glyph", "6")
