"""Bytes and text from users' files, however they were saved."""

import codecs
import gzip
import locale
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from keelwise.errors import InputError
from keelwise.words import folded

MEGABYTE = 1_000_000

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_SCRIPTS = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp874"]
_ALL_PAGES = [
    "cp1252", "cp1250", "cp1254", "cp1257", "cp1258", *_OTHER_SCRIPTS, "iso8859-2", "iso8859-15", "euc_jp",
    "koi8-r", "cp850", "cp852", "cp865", "cp866", "mac_roman", "mac_latin2", "mac_cyrillic",
]  # fmt: skip
_SAMPLED_BYTES, _MOST_WORDS = 50_000, 1_000
_HANJA = re.compile(r"[\u4e00-\u9fff\uf900-\ufaff]")
_STRAY = re.compile(r"[\udc80-\udcff]")
_GZIP_MARK = b"\x1f\x8b"
# A zip that is no workbook, bzip2, xz, zstd, rar, 7z and tar.
_ARCHIVE = re.compile(
    rb"PK\x03\x04(?!.*(?:\[Content_Types\]\.xml|mimetype))|BZh[1-9]1AY&SY|\xfd7zXZ"
    rb"|\x28\xb5\x2f\xfd|Rar!\x1a|7z\xbc\xaf|.{257}ustar(?:\0|  \0)",
    re.DOTALL,
)
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")


def plain_suffix(path: Path) -> str:
    """In lower case, and without a last .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def is_lock_file(path: Path) -> bool:
    return path.name.startswith("~$") and path.suffix.lower().startswith((".xl", ".ods", ".csv"))


def read_bytes(path: Path, most: int) -> bytes:
    """The content of a file of at most `most` bytes, unpacked if it is gzipped."""
    if is_lock_file(path):
        raise InputError.at(
            str(path),
            f"is the lock file that Excel keeps while {path.name[2:]} is open, and holds no data; "
            "name the workbook itself, or close it in Excel",
        )
    try:
        with path.open("rb") as file:
            is_gzipped = file.peek(len(_GZIP_MARK)).startswith(_GZIP_MARK)
            content = (gzip.GzipFile(fileobj=file) if is_gzipped else file).read(most + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError.at(str(path), "is compressed with gzip, and damaged; get another copy") from None
    except FileNotFoundError:
        raise InputError.at(str(path), "there is no such file") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.at(
            str(path), f"cannot be read ({reason}); check that it is a file and not locked by another program"
        ) from None
    if len(content) > most:
        raise InputError.at(str(path), f"is larger than the limit of {most // MEGABYTE} MB; split it")
    return content


def decoded(content: bytes, place: str, names: Iterable[str] = (), declared: str = "") -> str:
    """Text in composed Unicode with plain line ends.

    A code page is the `declared` one, or else the one under which the text holds most of the `names`.
    """
    if _ARCHIVE.match(content):
        raise InputError.at(
            place, "is a compressed archive, not a text file; unpack it, and name what it holds"
        )
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or _unmarked(content, names, declared)
    try:
        text = content.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "strict")
    except UnicodeError:
        raise InputError.at(place, f"is not valid {encoding} text; save it again as UTF-8") from None
    # A letter pasted into a UTF-8 file from a Western code page.
    text = _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
    if _BINARY.search(text):
        raise InputError.at(place, "is not a text file; save it as text in UTF-8")
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def guessed_encoding(content: bytes) -> str:
    """The code page that `decoded` takes for a file that does not show its own; or else nothing."""
    if content.startswith(tuple(mark for mark, _ in _MARKS)):
        return ""
    if (encoding := _unmarked(content, (), "")) == "utf-8":
        return "cp1252" if _STRAY.search(content.decode(encoding, "surrogateescape")) else ""
    return "" if encoding.startswith("utf") else encoding


def _unmarked(content: bytes, names: Iterable[str], declared: str) -> str:
    if content.count(0) > len(content) / 8:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    as_utf8 = content.decode("utf-8", "surrogateescape")
    stray, foreign = len(_STRAY.findall(as_utf8)), len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if not stray:
        return "utf-8"
    with suppress(LookupError, ValueError):
        if (page := codecs.lookup(declared).name) != "utf-8" and content.decode(page):
            return "cp1252" if page == "iso8859-1" else page  # as browsers take it
    return _page_of_names(content, names, "utf-8" if 3 * stray <= foreign else _code_page(content))


def _page_of_names(content: bytes, names: Iterable[str], likeliest: str) -> str:
    words = {word for name in names for word in re.findall(r"\w{2,}", folded(name)) if not word.isascii()}
    if not words:
        return likeliest
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLED_BYTES]
    sought = sorted(words)[:_MOST_WORDS]

    def letters_found(page: str) -> int:
        text = folded(sample.decode(page, "replace"))
        return sum(len(word) for word in sought if word in text)

    for page in sorted((likeliest, *_ALL_PAGES), key=letters_found, reverse=True):
        with suppress(UnicodeError):
            if page == likeliest or content.decode(page):
                return page
    return likeliest


def _code_page(content: bytes) -> str:
    """The first likely code page that can read the text. Digits read the same in all of them."""
    pages = [locale.getencoding()] if sys.platform == "win32" else []
    # Detectors misjudge a few accents among plain letters, so only whole words in another script go to one.
    if words := _foreign_words(content):
        from charset_normalizer import from_bytes

        guess = from_bytes(b" ".join(words * 5), cp_isolation=_OTHER_SCRIPTS).best()
        if guess and guess.encoding == "cp949" and len(_HANJA.findall(str(guess))) > len(str(guess)) / 10:
            pages.append("gb18030")  # Korean uses few Chinese characters, but Chinese read as Korean has many
        pages += [guess.encoding] if guess else []
    for page in (*pages, "cp1252", "cp1250"):
        with suppress(UnicodeError):
            content.decode(page)
            return page
    return "latin-1"


def _foreign_words(content: bytes) -> list[bytes]:
    words = dict.fromkeys(re.findall(rb"[\x40-\xff]+", content))
    return [
        word
        for word in words
        if len(word) < 200 and re.search(rb"[\x80-\xff]{4}|[\x81-\x83].[\x81-\x83]", word)
    ][:2000]
