"""Find a sheet of paper lying on a darker desk, and the warp that squares it."""

import cv2
import numpy as np

from .ink import paper_of, shrunk

_SEARCH_PIXELS = 480


def _even_region(paper: np.ndarray) -> np.ndarray:
    """The largest area with no sharp step in brightness. A shadow's edge is soft; a sheet's is not."""
    steps = cv2.morphologyEx(np.log(paper + np.float32(20)), cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    count, labels = cv2.connectedComponents((steps < 0.1).view(np.uint8), connectivity=4)
    height, width = labels.shape
    middle = labels[height // 4 : height - height // 4, width // 4 : width - width // 4]
    return np.asarray(labels == 1 + np.bincount(middle.ravel(), minlength=count + 1)[1:].argmax(), np.uint8)


def find_sheet(grey: np.ndarray) -> np.ndarray | None:
    """The four corners, clockwise from the top left, or None where no whole sheet shows."""
    if min(grey.shape) < 100:
        return None
    scale = _SEARCH_PIXELS / max(grey.shape)
    paper = paper_of(shrunk(grey, scale, rough=True), 11)
    region = _even_region(paper)
    if region.mean() < 0.12:
        return None
    hull = cv2.convexHull(np.concatenate(cv2.findContours(region, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]))
    corners = cv2.approxPolyDP(hull, 0.02 * cv2.arcLength(hull, True), True).reshape(-1, 2).astype(np.float32)
    if len(corners) != 4 or cv2.contourArea(corners) < 0.95 * cv2.contourArea(hull):
        return None
    centre = corners.mean(axis=0)
    corners = corners[np.argsort(np.arctan2(*(corners - centre).T[::-1]))]
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        side = np.linspace(start, end, 40)[4:-4]
        outward = 5 * np.array([end[1] - start[1], start[0] - end[0]]) / np.linalg.norm(end - start)
        outside, inside = (
            cv2.remap(
                paper, (side + step)[None].astype(np.float32), None, cv2.INTER_NEAREST, borderMode=cv2.BORDER_REPLICATE
            )
            for step in (outward, -outward)
        )
        if np.median(outside / np.maximum(inside, 1)) > 0.88:
            return None
    return np.asarray((corners + 0.5) / scale)


def squaring(corners: np.ndarray) -> tuple[np.ndarray, tuple[int, int]]:
    """The homography that makes the sheet a rectangle, and that rectangle's width and height."""
    top, right, bottom, left = np.linalg.norm(np.roll(corners, -1, axis=0) - corners, axis=1)
    width, height = round(max(top, bottom)), round(max(left, right))
    target = np.array([(0, 0), (width, 0), (width, height), (0, height)], np.float32)
    return cv2.getPerspectiveTransform(corners.astype(np.float32), target), (width, height)
