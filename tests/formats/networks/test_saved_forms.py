"""One small network, as XMLBIF, gzipped and in an old encoding."""

import gzip

import pytest

import keelwise

BIF = """network n { }
variable Wind { type discrete [ 2 ] { calm, gale }; }
variable Contact { type discrete [ 2 ] { yes, no }; }
probability ( Wind ) { table 0.9, 0.1; }
probability ( Contact | Wind ) { (calm) 0.01, 0.99; (gale) 0.3, 0.7; }
"""
XMLBIF = """<?xml version="1.0"?>
<BIF VERSION="0.3"><NETWORK><NAME>n</NAME>
<VARIABLE TYPE="nature"><NAME>Wind</NAME><OUTCOME>calm</OUTCOME><OUTCOME>gale</OUTCOME></VARIABLE>
<VARIABLE TYPE="nature"><NAME>Contact</NAME><OUTCOME>yes</OUTCOME><OUTCOME>no</OUTCOME></VARIABLE>
<DEFINITION><FOR>Wind</FOR><TABLE>0.9 0.1</TABLE></DEFINITION>
<DEFINITION><FOR>Contact</FOR><GIVEN>Wind</GIVEN><TABLE>0.01 0.99 0.3 0.7</TABLE></DEFINITION>
</NETWORK></BIF>
"""


@pytest.fixture
def load(tmp_path, write):
    def load(name, content):
        (tmp_path / name).write_bytes(content)
        return keelwise.load_case(write(f'networks = ["{name}"]\n[accidents.contact]\ntop = "Contact=yes"'))

    return load


@pytest.mark.parametrize(("name", "text"), [("n.bif", BIF), ("n.xml", XMLBIF), ("n.bif", XMLBIF)])
@pytest.mark.parametrize("packed", [False, True])
def test_each_form_gives_the_probability_worked_out_by_hand(load, name, text, packed):
    case = load(f"{name}.gz", gzip.compress(text.encode())) if packed else load(name, text.encode())
    assert keelwise.evaluate(case).metrics["frequency"] == pytest.approx(0.9 * 0.01 + 0.1 * 0.3)


@pytest.mark.parametrize(("encoding", "is_guessed"), [("utf-8", False), ("cp1252", True)])
def test_an_encoding_that_was_guessed_is_told(load, encoding, is_guessed):
    case = load("n.bif", BIF.replace("gale", "böig").encode(encoding))
    assert any("its encoding was guessed" in note for note in case.notes) is is_guessed
