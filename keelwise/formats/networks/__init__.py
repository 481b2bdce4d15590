"""Bayesian networks from GeNIe (.xdsl), HUGIN (.net) and the interchange formats (.bif and XMLBIF)."""

from collections.abc import Callable
from pathlib import Path

from keelwise.errors import InputError
from keelwise.formats.networks.bif import read_bif
from keelwise.formats.networks.definitions import Definitions, NetworkFile
from keelwise.formats.networks.genie import read_genie
from keelwise.formats.networks.hugin import read_hugin
from keelwise.formats.networks.xmlbif import read_xmlbif
from keelwise.formats.text import guessed_encoding, plain_suffix
from keelwise.formats.xml import outer_tag, xml_bytes

_BY_OUTER_TAG = {"smile": read_genie, "BIF": read_xmlbif}
_BY_SUFFIX = {".xdsl": read_genie, ".net": read_hugin, ".oobn": read_hugin, ".bif": read_bif}


def is_network(path: Path) -> bool:
    return plain_suffix(path) in _BY_SUFFIX or _reader(path) is not None


def read_network(path: Path) -> NetworkFile:
    if (reader := _reader(path)) is None:
        raise InputError.at(
            str(path), "a network's file ends in .xdsl (GeNIe), .net (HUGIN) or .bif; save it as one of those"
        )
    found = reader(path)
    found.notes += _encoding_doubts(found)
    return found.checked()


def _reader(path: Path) -> Callable[[Path], Definitions] | None:
    return _BY_OUTER_TAG.get(outer_tag(path)) or _BY_SUFFIX.get(plain_suffix(path))


def _encoding_doubts(found: Definitions) -> list[str]:
    names = (name for n in found.nodes.values() for name in (n.name, *n.states, n.appearance.label))
    example = next((name for name in names if not name.isascii()), None)
    if not example or not (encoding := guessed_encoding(xml_bytes(found.path))):
        return []
    return [
        f"{found.path.name} is not in UTF-8, and its encoding was guessed to be {encoding}. "
        f"If names such as '{example[:40]}' look wrong, save it as UTF-8."
    ]
