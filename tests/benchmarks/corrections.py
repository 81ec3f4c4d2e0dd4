"""A simulated user corrects real pages: python -m tests.benchmarks.corrections CASES [NAME…]

The user takes the result's `questions` in their order, as the app does, and answers from the gold text. The gold
never chooses a question. One action is one question, whether it is answered, confirmed or skipped.
"""

import sys
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2
import numpy as np

from cipherlens import Label, Region, warm_up
from cipherlens.pipeline.plaintext import plaintext_of
from tests.benchmarks.cases import cases_in, print_head, print_row
from tests.benchmarks.gold_reading import true_texts

ACTIONS, ACTIONS_PER_SOLVE = 20, 4
AGREEING = 2 / 3  # share of a symbol's shown places that must read alike, or the user skips it
INCLUDE = ("key", "questions", "checkpoint")


def middle_of(segment):
    x, y, width, height = segment.box
    return x + width / 2, y + height / 2


def outline_of(segments):
    """Around the middles of their boxes, as the app draws it."""
    shares = [(0.4, 0.4), (0.6, 0.4), (0.6, 0.6), (0.4, 0.6)]
    corners = np.array([np.add(s.box[:2], np.multiply(s.box[2:], share)) for s in segments for share in shares])
    return tuple(map(tuple, cv2.convexHull(corners.astype(np.float32))[:, 0].tolist()))


def box_of(segments):
    corners = np.array(outline_of(segments))
    return (*corners.min(axis=0).tolist(), *np.ptp(corners, axis=0).tolist())


@dataclass
class User:
    case: object
    result: object = None
    labels: list = field(default_factory=list)
    regions: list = field(default_factory=list)
    asked: set = field(default_factory=set)
    shown: list = field(default_factory=list)  # the segments with the answers since the last solve written in
    truth: list = field(default_factory=list)  # the gold text of each segment
    tally: Counter = field(default_factory=Counter)

    def solve(self):
        """Returns the CPU seconds."""
        known = {"key": self.result.key, "checkpoint": self.result.checkpoint} if self.result else {}
        started = time.process_time()
        self.result = self.case.read(include=INCLUDE, labels=tuple(self.labels), regions=tuple(self.regions), **known)
        seconds, self.shown = time.process_time() - started, list(self.result.segments)
        self.truth = true_texts(self.case, self.shown)
        # As in the app, words that have been fitted become a label on each of their glyphs.
        given = (segment for segment in self.shown if segment.confidence == 1)
        deleted = [label for label in self.labels if label.delete]
        self.labels = deleted + [Label(page=s.page, point=middle_of(s), text=s.text) for s in given]
        return seconds

    def error(self):
        return self.case.ned(plaintext_of(tuple(self.shown)))

    def _name_of(self, question):
        first = self.result.segments[question.segments[0]]
        return first.cluster_id if question.kind == "symbol" else first.box

    def act(self):
        question = next((each for each in self.result.questions if self._name_of(each) not in self.asked), None)
        if question:
            self.asked.add(self._name_of(question))
            before = self.error()
            answer = self._name_symbol if question.kind == "symbol" else self._type_words
            answer(question.segments, [self.truth[place] for place in question.segments])
            self.tally[question.kind] += 1
            self.tally[f"mended by {question.kind}"] += before - self.error()

    def _name_symbol(self, places, texts):
        text, votes = Counter(text.strip() for text in texts).most_common(1)[0]
        if votes < AGREEING * len(places) or not text.islower() and text:
            return
        key, number = self.result.key, self.result.segments[places[0]].cluster_id
        symbols = tuple(replace(s, text=text, locked=True) if s.id == number else s for s in key.symbols)
        self.result = replace(self.result, key=replace(key, symbols=symbols))
        self.shown = [replace(s, text=text) if s.cluster_id == number and s.confidence < 1 else s for s in self.shown]
        self.tally["letters"] += len(text)

    def _type_words(self, places, texts):
        segments, said = [self.result.segments[place] for place in places], "".join(texts)
        words = " ".join(word for word in said.split() if word.islower())
        if words:
            self.labels.append(Label(page=segments[0].page, polygon=outline_of(segments), words=words))
        elif said:
            self.regions.append(Region(page=segments[0].page, box=box_of(segments), kind="clear"))
        else:
            self.labels += [Label(page=s.page, polygon=s.polygon, delete=True) for s in segments]
        for place in places:
            self.shown[place] = replace(self.shown[place], text=words * (place == places[0]), confidence=1.0)
        self.tally["letters"] += len(words.replace(" ", ""))


def session(case):
    case.read()  # loads the language, which a running server has done
    user = User(case)
    first_seconds, errors, seconds, rises = user.solve(), [user.error()], [], []
    for _ in range(ACTIONS // ACTIONS_PER_SOLVE):
        for _ in range(ACTIONS_PER_SOLVE):
            user.act()
        answered = user.error()
        seconds.append(user.solve())
        errors.append(user.error())
        rises.append(errors[-1] - answered)
    tally, gain = user.tally, errors[0] - errors[-1]
    shares = tally["mended by words"] / gain, tally["mended by symbol"] / gain, -sum(rises) / gain
    return (
        *(errors[0], errors[2], errors[-1], max(rises)),
        f"{tally['words']} + {tally['symbol']}",
        tally["letters"],
        " / ".join(f"{share:.0%}" for share in shares),
        f"{np.median(seconds) / first_seconds:.2f}, {max(seconds) / first_seconds:.2f} of {first_seconds:.1f} s",
    )


if __name__ == "__main__":
    warm_up()
    print_head(
        *("NED", "Unaided", "8 actions", "20 actions", "Worst rise", "Words + symbols", "Letters typed"),
        *("Gain: typed / named / carried", "Re-solve: median, worst"),
    )
    for case in cases_in(Path(sys.argv[1]), sys.argv[2:] or ["borg-page", "ramanacoil", "microfilm-gothic"]):
        print_row(case.folder.name, *session(case))
