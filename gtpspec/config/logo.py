"""A laboratory's logo. A result holds it as a data URL, so that the folder needs no other file."""

import base64
import io
import warnings
from collections.abc import Mapping
from pathlib import Path

from gtpspec.errors import UsageError
from gtpspec.text import warn

PREFIX = "data:image/png;base64,"
MOST_OCTETS = 2_000_000
MOST_PIXELS = 25_000_000
_KEPT_SIZE = (900, 300)  # about 400 dpi on the cover


def read(path: Path) -> str:
    try:
        if path.exists() and not path.is_file():
            raise UsageError(f"report.logo: {path}: not a file")
        with path.open("rb") as file:
            return PREFIX + base64.b64encode(_as_png(file.read(MOST_OCTETS + 1), str(path))).decode()
    except OSError as error:
        raise UsageError(f"report.logo: {path}: {error.strerror}") from None


def embedded_in(details: Mapping[str, str]) -> dict[str, str]:
    """The image in place of its path. A file that has gone since the start must not cost the result."""
    try:
        return {**details, "logo": read(Path(details["logo"]))}
    except UsageError as error:
        warn(f"{error}; the reports have no logo")
        return {key: text for key, text in details.items() if key != "logo"}


def decode(url: str) -> bytes:
    """Checked again, since anybody can edit a result."""
    try:
        data = base64.b64decode(url.removeprefix(PREFIX), validate=True)
    except ValueError:
        data = b""
    return _as_png(data, "in result.json")


def _as_png(data: bytes, origin: str) -> bytes:
    """Scaled down, and without the file's metadata."""
    from PIL import Image, ImageOps

    if len(data) > MOST_OCTETS:
        raise UsageError(f"report.logo: {origin}: larger than {MOST_OCTETS // 10**6} MB; scale it down")
    too_many = UsageError(f"report.logo: {origin}: more than {MOST_PIXELS // 10**6} megapixels; scale it down")
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow's own limit is above ours
            image = Image.open(io.BytesIO(data), formats=("PNG", "JPEG"))
        if image.width * image.height > MOST_PIXELS:
            raise too_many
        kept = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_many from None
    except (OSError, SyntaxError, ValueError):  # Pillow raises each of these for a damaged file
        raise UsageError(f"report.logo: {origin}: not a PNG or JPEG image, or a damaged one") from None
    kept.thumbnail(_KEPT_SIZE)
    png = io.BytesIO()
    kept.save(png, "PNG", icc_profile=None)
    return png.getvalue()
