"""Turn a photo into a level, evenly lit page at a chosen glyph size, keeping the way back."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..options import Region
from .company import company_of
from .ink import Marks, darkened, darkness_of, find_marks, long_side, shrunk
from .photo import Photo
from .sheet import find_sheet, squaring
from .skew import row_angle

_SURVEY_PIXELS = 1500
_MOST_PAGE_PIXELS = 8_000_000
_MARGIN = 6  # glyphs
_PALEST = 0.3
_RIM = 1.6  # glyphs shown beyond a crop, from which those that it cuts are completed


@dataclass(frozen=True)
class Page:
    dark: np.ndarray  # 0 is paper and about 1 is ink
    to_photo: np.ndarray  # homography
    reduced: bool = False  # too large to give at the glyph size asked for
    crop: np.ndarray | None = None  # 1 where the caller wants it read; `dark` then shows a rim beyond that


@dataclass(frozen=True)
class Survey:
    """Where the writing lies on a photo. Level coordinates are in glyph sizes, as first estimated."""

    grey: np.ndarray  # dark ink on light paper
    wanted: np.ndarray  # a small mask over `grey`: the sheet, and the caller's regions
    to_level: np.ndarray  # homography from `grey`
    to_photo: np.ndarray  # and from `grey` to the photo's own pixels
    centres: np.ndarray  # of the marks, level
    glyph_pixels: float  # in `grey`
    darkness: float
    skew_degrees: float
    sheet: np.ndarray  # like `wanted`, but for the caller's regions
    pale: tuple[np.ndarray, ...] = ()  # outlines on the photo, about which ink is darkened to match the rest
    palest: float = _PALEST  # share of the usual darkness, below which ink is darkened no further
    zoom: float = 1.0  # how much larger than is best the segmenter is to see it, for a second opinion

    def reaching(self, points: np.ndarray) -> "Survey":
        """With a page that shows these points (n, 2) of the photo too, however far from the writing."""
        level = transformed(points, self.to_level @ np.linalg.inv(self.to_photo))
        beyond = np.maximum(self.centres.min(axis=0) - level, level - self.centres.max(axis=0)).max(axis=1)
        return replace(self, centres=np.vstack([self.centres, level[beyond > _MARGIN]]))

    def with_pale(self, outlines: list[np.ndarray], palest: float = _PALEST) -> "Survey":
        return replace(
            self.reaching(np.vstack(outlines)), pale=(*self.pale, *outlines), palest=min(palest, self.palest)
        )

    def within(self, mask: np.ndarray, to_photo: np.ndarray) -> "Survey":
        """Only of what a mask covers, which that homography lays on the photo."""
        to_wanted = _between(self.grey, self.wanted) @ np.linalg.inv(self.to_photo) @ to_photo
        size = self.wanted.shape[1], self.wanted.shape[0]
        return self._only(_warp(mask.view(np.uint8), mask, to_wanted, size, cv2.INTER_NEAREST, cv2.BORDER_CONSTANT))

    def without(self, part: "Survey") -> "Survey":
        return self._only(1 - part.wanted)

    def _only(self, mask: np.ndarray) -> "Survey":
        places = transformed(self.centres, _between(self.grey, mask) @ np.linalg.inv(self.to_level))
        x, y = places.astype(int).clip(0, np.subtract(mask.shape[::-1], 1)).T
        return replace(self, wanted=self.wanted & mask, centres=self.centres[mask[y, x] > 0])

    def _wanted_corners(self) -> np.ndarray:
        return transformed(_corners(self.wanted) * (self.grey.shape[1] / self.wanted.shape[1]), self.to_level)

    def whole_sheet(self, glyph_pixels: float) -> Page:
        """As it is, and also where no marks were found."""
        corners = self._wanted_corners()
        return replace(self, pale=()).page(glyph_pixels, (*corners.min(axis=0), *corners.max(axis=0)))

    def page(self, glyph_pixels: float, window: tuple[float, float, float, float] | None = None) -> Page:
        """All the writing, or a window of it (left, top, right, bottom), scaled to this glyph size."""
        rim = 0 if np.array_equal(self.wanted, self.sheet) else _RIM
        if window is None:
            corners = self._wanted_corners()
            low = np.maximum(self.centres.min(axis=0) - _MARGIN, corners.min(axis=0) - 1 - rim)
            high = np.minimum(self.centres.max(axis=0) + _MARGIN, corners.max(axis=0) + 1 + rim)
        else:
            low, high = np.reshape(window, (2, 2))
        most = float(np.sqrt(_MOST_PAGE_PIXELS / np.prod(high - low)))
        reduced, glyph_pixels = glyph_pixels > 1.2 * most, min(glyph_pixels, most)
        size = [int(side) // 16 * 16 + 16 for side in (high - low) * glyph_pixels]
        to_page = _scaling(glyph_pixels) @ _shift(-low) @ self.to_level
        grey = _resampled(self.grey, to_page, size, 1.3 * glyph_pixels / self.glyph_pixels)
        shown, crop = _warp(self.sheet, self.grey, to_page, size, cv2.INTER_NEAREST, cv2.BORDER_CONSTANT), None
        if rim:
            crop = _warp(self.wanted, self.grey, to_page, size, cv2.INTER_NEAREST, cv2.BORDER_CONSTANT)
            shown &= cv2.dilate(crop, np.ones((2 * round(rim * glyph_pixels) + 1,) * 2, np.uint8))
        dark = cv2.copyTo(darkness_of(grey, 35), shown)
        dark /= np.float32(self.darkness)
        to_photo = self.to_photo @ np.linalg.inv(to_page)
        if self.pale:
            outlines = [transformed(outline, np.linalg.inv(to_photo)) for outline in self.pale]
            dark = darkened(dark, outlines, self.palest)
        return Page(cv2.threshold(dark, 1.25, 0, cv2.THRESH_TRUNC)[1], to_photo, reduced, crop)

    @property
    def is_sideways(self) -> bool:
        return 45 < self.skew_degrees % 180 < 135

    def quarter_turned(self) -> "Survey":
        """Upright if the writing was taken to run sideways, and the other way about."""
        return self.turned(-90 if self.is_sideways else 90)

    def turned(self, degrees: float) -> "Survey":
        """For writing that runs so much further clockwise."""
        turn = np.vstack([cv2.getRotationMatrix2D((0, 0), degrees, 1), (0, 0, 1)])
        skew = (self.skew_degrees + degrees + 180) % 360 - 180
        return replace(self, to_level=turn @ self.to_level, centres=transformed(self.centres, turn), skew_degrees=skew)

    def _from_page(self, page: Page) -> np.ndarray:
        return np.asarray(self.to_level @ np.linalg.inv(self.to_photo) @ page.to_photo)

    def pixels_in(self, page: Page) -> float:
        """The glyph size that a page was drawn at."""
        return float(1 / np.hypot(*self._from_page(page)[:2, 0]))

    def close_up(self, page: Page, box: np.ndarray, factor: float) -> Page:
        """A part of a page (left, top, right, bottom), drawn anew so many times as large."""
        left, top, right, bottom = transformed(box, self._from_page(page)).ravel()
        return self.page(factor * self.pixels_in(page), (left, top, right, bottom))


def transformed(points: np.ndarray, homography: np.ndarray) -> np.ndarray:
    return cv2.perspectiveTransform(np.asarray(points, np.float64).reshape(1, -1, 2), homography)[0]


def _scaling(x: float, y: float | None = None) -> np.ndarray:
    return np.diag([x, y or x, 1.0])


def _between(source: np.ndarray, target: np.ndarray) -> np.ndarray:
    return _scaling(target.shape[1] / source.shape[1], target.shape[0] / source.shape[0])


def _shift(by: np.ndarray | tuple[float, float]) -> np.ndarray:
    return np.array([[1, 0, by[0]], [0, 1, by[1]], [0, 0, 1.0]])


def _corners(mask: np.ndarray) -> np.ndarray:
    outlines, _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    return np.asarray(np.concatenate(outlines).reshape(-1, 2) + 0.5)


def _warp(
    image: np.ndarray,
    frame: np.ndarray,
    homography: np.ndarray,
    size: list[int] | tuple[int, int],
    method: int = cv2.INTER_CUBIC,
    border: int = cv2.BORDER_REPLICATE,
) -> np.ndarray:
    """Warp a resized copy of `frame`. Our coordinates name pixel corners; OpenCV's name centres."""
    matrix = _shift((-0.5, -0.5)) @ homography @ _between(image, frame) @ _shift((0.5, 0.5))
    return cv2.warpPerspective(image, matrix, size, flags=method, borderMode=border)


def _resampled(grey: np.ndarray, homography: np.ndarray, size: list[int], scale: float) -> np.ndarray:
    """What shows of it is first shrunk to `scale`, since a warp alone would skip thin strokes."""
    if scale >= 1:
        return _warp(grey, grey, homography, size)
    shown = transformed(np.multiply([(0, 0), (1, 0), (0, 1), (1, 1)], size), np.linalg.inv(homography))
    left, top = np.clip(shown.min(axis=0) - 8 / scale, 0, np.subtract(grey.shape[::-1], 1)).astype(int)
    right, bottom = np.maximum(shown.max(axis=0) + 8 / scale, (left + 1, top + 1)).astype(int)
    part = grey[top:bottom, left:right]
    return _warp(shrunk(part, scale), part, homography @ _shift((left, top)), size)


def _wanted(photo: Photo, small: np.ndarray, regions: list[Region], exclude: list[Region]) -> np.ndarray:
    wanted = np.full(small.shape, not regions, np.uint8)
    scale = np.array([small.shape[1] / photo.width, small.shape[0] / photo.height] * 2)
    for value, boxes in ((1, regions), (0, exclude)):
        for x, y, width, height in (region.box for region in boxes):
            left, top, right, bottom = np.clip(scale * (x, y, x + width, y + height), 0, 1e6).round().astype(int)
            wanted[top:bottom, left:right] = value
    return wanted


def _sheet_holding(marks: Marks, small: np.ndarray) -> np.ndarray | None:
    """A bright quadrangle with much writing outside it is a patch of light, not the sheet."""
    corners = find_sheet(small)
    if corners is None:
        return None
    centres = marks.boxes[:, :2] + marks.boxes[:, 2:] / 2
    inside = [cv2.pointPolygonTest(corners.astype(np.float32), tuple(centre), False) > 0 for centre in centres[::3]]
    return corners if np.mean(inside) > 0.8 else None


def _in_company(centres: np.ndarray, marks: Marks) -> np.ndarray:
    """The marks that may be writing, which has others of some size around it; specks and page edges do not."""
    sizable = centres[marks.boxes[:, 2:].min(axis=1) > 0.4 * marks.size]
    company = company_of(centres, sizable) >= 3
    return centres[company] if company.mean() > 0.6 else centres


def survey(photo: Photo, regions: list[Region], exclude: list[Region]) -> Survey | None:
    """Of dark ink on light paper. None for a blank page."""
    grey, small = photo.grey, shrunk(photo.grey, min(1, _SURVEY_PIXELS / long_side(photo.grey)))
    if min(small.shape) < 8:
        return None
    wanted = _wanted(photo, small, regions, exclude)
    dark = darkness_of(small, max(31, int(long_side(small)) // 30)) * wanted
    marks, to_square, sheet = find_marks(dark), np.eye(3), np.ones_like(wanted)
    if marks and (corners := _sheet_holding(marks, small)) is not None:
        sheet = cv2.fillConvexPoly(np.zeros_like(wanted), corners.astype(np.int32), 1)
        wanted &= sheet
        to_square, size = squaring(corners)
        marks = find_marks(_warp(dark * wanted, small, to_square, size, cv2.INTER_LINEAR))
    if marks is None:
        return None
    turn = np.vstack([cv2.getRotationMatrix2D((0, 0), row_angle(marks), 1 / marks.size), (0, 0, 1)])
    centres = _in_company(transformed(marks.boxes[:, :2] + marks.boxes[:, 2:] / 2, turn), marks)
    to_level = turn @ to_square @ _between(grey, small)
    middle = np.median(centres, axis=0)
    (x0, y0), (x1, y1) = transformed(np.array([middle, middle + (1, 0)]), np.linalg.inv(to_level))
    return Survey(
        grey,
        wanted,
        to_level,
        _scaling(photo.width / grey.shape[1], photo.height / grey.shape[0]),
        centres,
        float(np.hypot(x1 - x0, y1 - y0)),
        marks.darkness,
        float(np.degrees(np.arctan2(y1 - y0, x1 - x0))),
        sheet,
    )
