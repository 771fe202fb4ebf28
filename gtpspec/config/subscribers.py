"""The subscribers that a lab has provisioned, and the CSV file that lists them."""

import csv
import io
import ipaddress
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from gtpspec.config import values
from gtpspec.config.files import read_text
from gtpspec.errors import UsageError
from gtpspec.text import counted, warn

_HEADER = re.compile(r'(?:^|([,;\t|]))[ \xa0"]*+imsi[ \xa0"]*+(?:([,;\t|])|$)', re.IGNORECASE | re.MULTILINE)
_SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+?\d\d?", re.IGNORECASE)
_ROUNDED = re.compile(r"[1-9]\d*0{8}")  # a spreadsheet shows six digits of a long number, and may save only those
_CURE = "format the column as text and enter it anew"


class Subscriber(NamedTuple):
    """One row of the file; only the IMSI is required."""

    imsi: str
    msisdn: str = ""
    imei: str = ""
    user: str = ""
    password: str = ""
    address: str = ""  # a static one, which its Create asks for
    k: str = ""  # the keys of Milenage in hex, with which a driver's mobile authenticates
    opc: str = ""
    op: str = ""  # in place of opc

    def __repr__(self) -> str:
        return f"Subscriber({self.imsi})"  # tracebacks show arguments


def read_subscribers(path: Path) -> list[Subscriber]:
    """No error quotes a cell: where columns have slipped, any of them may hold a password."""
    rows = list(_rows(path))
    header = next((index for index, (_, cells) in enumerate(rows) if "imsi" in map(_column_name, cells)), None)
    if header is not None:  # above it there may be a title
        columns, rows = _columns(path, *rows[header]), rows[header + 1 :]
    elif not rows or _is_bare_imsi(rows[0][1]):
        columns = ["imsi"]
    else:
        raise UsageError(f"{path}:{rows[0][0]}: no row names the columns: imsi, and optionally {_OPTIONAL}")
    if not rows:
        raise UsageError(f"{path}: the file lists no subscriber")
    listed = []
    for line, cells in rows:
        try:
            listed.append((line, _subscriber(columns, cells)))
        except ValueError as error:
            raise UsageError(f"{path}:{line}: {error}") from None
    _check_together(path, listed)
    return [subscriber for _, subscriber in listed]


def _rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """Each row that holds anything, with the line on which it starts."""
    text = read_text(path)
    if text.startswith(("PK\x03\x04", "\xd0\xcf\x11")):
        raise UsageError(f"{path}: this is a workbook; save it as CSV")
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*(?=\n)', text, re.IGNORECASE):  # Excel's hint
        delimiter, text = declared[1], text[declared.end() :]
    else:
        beside_imsi = _HEADER.search(text)
        delimiter = (beside_imsi[2] or beside_imsi[1] or ",") if beside_imsi else ","
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells) and not _is_comment(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise UsageError(f"{path}:{line}: not valid CSV ({error}); is a quotation mark left open?") from None


def _is_comment(cells: list[str]) -> bool:
    """A lone remark, or a row that has been commented out. A password in the first column may start with # too."""
    return cells[0].startswith("#") and not any(re.fullmatch(r"\d{10,15}|imsi", c.strip().lower()) for c in cells[1:])


def _is_bare_imsi(cells: list[str]) -> bool:
    return _unwrapped(cells[0])[:1].isdigit() and not any(cell.strip() for cell in cells[1:])


def _column_name(cell: str) -> str:
    return cell.strip().lower()


def _columns(path: Path, line: int, cells: list[str]) -> list[str]:
    names = list(map(_column_name, cells))
    if twice := [name for name in _CELLS if names.count(name) > 1]:
        raise UsageError(f"{path}:{line}: there are two columns named {twice[0]}")
    if unknown := [name for name in names if name and name not in _CELLS]:
        warn(f"{path}:{line}: ignoring {', '.join(map(repr, unknown))}; the columns are imsi, {_OPTIONAL}")
    return names


def _subscriber(columns: list[str], cells: list[str]) -> Subscriber:
    if any(cell.strip() for cell in cells[len(columns) :]):
        raise ValueError(f"more cells than the {counted(len(columns), 'column')}; quote a cell that holds a separator")
    row = zip(columns, cells, strict=False)
    parsed = {name: _CELLS[name](cell) for name, cell in row if name in _CELLS and cell.strip()}
    if "imsi" not in parsed:
        raise ValueError("the IMSI is missing")
    if ("k" in parsed) != ("opc" in parsed) + ("op" in parsed):
        raise ValueError("the key k goes together with either opc or op")
    return Subscriber(**parsed)


def _check_together(path: Path, listed: list[tuple[int, Subscriber]]) -> None:
    imsis = {subscriber.imsi for _, subscriber in listed}
    networks = {imsi[:5] for imsi in imsis if imsi.startswith("0")}
    lines: dict[str, int] = {}
    for line, subscriber in listed:
        imsi = subscriber.imsi
        if not imsi.startswith("0") and imsi.zfill(15)[:5] in networks:
            raise UsageError(f"{path}:{line}: the IMSI has lost its leading zeros; {_CURE}")
        # A round one is believed where it starts or continues a series.
        if _ROUNDED.fullmatch(imsi) and not imsis & {str(int(imsi) + 1), str(int(imsi) - 1)}:
            raise UsageError(f"{path}:{line}: the IMSI ends in zeros, as if a spreadsheet had rounded it; {_CURE}")
        for name, value in (("IMSI", imsi), ("address", subscriber.address)):
            if value and lines.setdefault(value, line) != line:
                problem = f"{path}:{line}: a duplicate of the {name} in line {lines[value]}"
                if value == imsi and imsi.endswith("0"):
                    problem += f"; if a spreadsheet has rounded them, {_CURE}"
                raise UsageError(problem)


def _unwrapped(cell: str) -> str:
    """Without the marks that make a spreadsheet keep digits as text: ="001" and '001."""
    return cell.strip().removeprefix("=").strip("\"'")


def _digits(name: str, cell: str, fewest: int, most: int) -> str:
    digits = _unwrapped(cell)
    if _SCIENTIFIC.fullmatch(digits):
        raise ValueError(f"a spreadsheet has rounded the {name} to scientific notation, as in 2.62E+14; {_CURE}")
    digits = re.sub(r"[.,]00?$|[\s-]", "", digits)
    if name == "IMSI" and values.has_lost_zeros(digits):
        raise ValueError(f"the IMSI has lost its leading zeros; {_CURE}")
    if not re.fullmatch(f"[0-9]{{{fewest},{most}}}", digits):
        raise ValueError(f"the {name} is not {fewest} to {most} digits")
    return digits


def _address(cell: str) -> str:
    try:
        return values.ipv4(str(ipaddress.IPv4Address(_unwrapped(cell))))
    except ValueError:
        raise ValueError("the address is not the IPv4 address of one host") from None


def _user(cell: str) -> str:
    if len(cell.strip().encode()) > values.LONGEST_CREDENTIAL:
        raise ValueError(f"a user name has at most {values.LONGEST_CREDENTIAL} octets")
    return cell.strip()


def _key(name: str, cell: str) -> str:
    digits = re.sub(r"^0x|[\s:]", "", _unwrapped(cell).lower())
    if not re.fullmatch("[0-9a-f]{32}", digits):
        raise ValueError(f"the key {name} is not 32 hex digits")
    return digits


_CELLS: dict[str, Callable[[str], str]] = {
    "imsi": lambda cell: _digits("IMSI", cell, 10, 15),
    "msisdn": lambda cell: _digits("MSISDN", _unwrapped(cell).removeprefix("+"), 1, 15),
    "imei": lambda cell: _digits("IMEI", cell, 14, 16),
    "user": _user,
    "password": values.password,
    "address": _address,
    "k": lambda cell: _key("k", cell),
    "opc": lambda cell: _key("opc", cell),
    "op": lambda cell: _key("op", cell),
}
_OPTIONAL = ", ".join(list(_CELLS)[1:])
