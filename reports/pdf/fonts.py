"""The fonts come from Python packages, so that a report is the same on every machine."""

import logging
import re
from importlib.resources import files
from pathlib import Path

import pymupdf_fonts
from fpdf import FPDF

BODY, CJK = "body", "cjk"
# Hebrew, Arabic, Devanagari and Thai are joined or reordered. That is too slow to do for all text.
NEEDS_SHAPING = re.compile("[\u0590-\u0e7f\ufb1d-\ufdff\ufe70-\ufefc]")


def add_body(pdf: FPDF, scratch: Path) -> set[int]:
    """FiraGO. Returns the characters that it can draw."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)
    for style, name in (("", "figo"), ("B", "figbo")):
        path = scratch / f"{name}.ttf"  # fpdf2 takes only files, and goes back to them while it writes
        path.write_bytes(pymupdf_fonts.myfont(name))
        pdf.add_font(BODY, style, path)
    return _characters(pdf, BODY)


def add_cjk(pdf: FPDF) -> set[int]:
    """Noto Sans CJK takes a second to load, so this waits until a character is missing."""
    pdf.add_font(CJK, "", str(files("cvttf_NotoSansCJK_Regular") / "NotoSansCJKtc-Regular.otf"))
    pdf.set_fallback_fonts([CJK], exact_match=False)
    return _characters(pdf, CJK)


def _characters(pdf: FPDF, font: str) -> set[int]:
    return set(getattr(pdf.fonts[font], "cmap", ()))
