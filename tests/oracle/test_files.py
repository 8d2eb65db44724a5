import csv
import io
import json
import re
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mpclassical import limits
from mpclassical.oracle.files.rows import Wanted
from mpclassical.oracle.files.sources import opened
from mpclassical.oracle.numbers.cells import read_rounded

seeded = settings(derandomize=True, deadline=None, database=None)
WANTED = Wanted(("n", "alpha", "beta", "x"), (("value",),))
CLEAN = "n,alpha,beta,x,value\n1000000,0.5,-0.25,0.3,0.001\n3,1.125,2,-1,1e-100\n"
ROWS = [(1e6, 0.5, -0.25, 0.3, 0.001), (3, 1.125, 2, -1, 1e-100)]
GREEK = CLEAN.replace("alpha", "α").replace("beta", "β")
LABELLED = (
    'n,alpha,beta,x,value,note\n1000000,0.5,-0.25,0.3,0.001,"Szegő, ""4.1""\n#2"\n3,1.125,2,-1,1e-100\n'
)
OBJECTS = [dict(zip(("n", "alpha", "beta", "x", "value"), row)) for row in ROWS]


def read(data, encoding=None):
    if isinstance(data, (str, bytes)):
        data = io.BytesIO(data.encode() if isinstance(data, str) else data)
    with opened(data, "results", WANTED, encoding) as source:
        return [tuple(read_rounded(cells[name], name) for name in source.columns) for _, cells in source]


SAVED = {
    "clean": CLEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": GREEK.encode("utf-16"),
    "UTF-16 without BOM": CLEAN.encode("utf-16-le"),
    "UTF-16 big-endian": GREEK.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "Western code page": ("Résultats à 20°\n" + CLEAN).encode("cp1252"),
    "Western code page's dash": CLEAN.replace("-0.25", "–0.25").encode("cp1252"),
    "Greek code page": GREEK.encode("cp1253"),
    "Japanese code page": GREEK.encode("cp932"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas in quotes": re.sub(r"(-?\d)\.(\d+)", r'"\1,\2"', CLEAN),
    "thousands": CLEAN.replace(",", "\t").replace("1000000", "1,000,000"),
    "tabs": CLEAN.replace(",", "\t"),
    "runs of spaces": "  " + CLEAN.replace(",", "   ").replace("\n", " \n "),
    "spaces after commas": CLEAN.replace(",", " , "),
    "Markdown": "|n|alpha|beta|x|value|\n|-|-|-|-|-|\n|1e6|0.5|-0.25|0.3|0.001|\n|3|1.125|2|-1|1e-100|\n",
    "upper case": CLEAN.upper(),
    "Greek letters": GREEK,
    "other order": "Value,x,id,Beta,alpha,N\n0.001,0.3,a,-0.25,0.5,1e+06\n1e-100,-1,b,2,1.125,3.0\n",
    "extra column": LABELLED,
    "numbered rows": "#,n,alpha,beta,x,value\n#1,1e6,0.5,-0.25,0.3,0.001\n#2,3,1.125,2,-1,1e-100\n",
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "title": "Jacobi test, run 7\n\nsep=,\n" + CLEAN,
    "title that names the columns": "Test of n alpha beta x value\n" + CLEAN,
    "comments": "# columns: n alpha beta x value\n! it's \"odd\n" + CLEAN.replace("\n3", "\n% next\n3"),
    "empty rows": "\n,,,,\n" + CLEAN.replace("\n", "\n\n,,,,\n"),
    "numpy.savetxt": "# n alpha beta x value\n" + CLEAN.split("\n", 1)[1],
    "joined files": CLEAN.replace("\n3", "\n\ufeffn,alpha,beta,x,value\n3"),
    "Fortran": "N ALPHA BETA X VALUE\n1000000 5.0D-01 -2.5D-01 3.0D-01 1.0D-03\n3 1.125 2. -1. 1.0-100\n",
    "C": CLEAN.replace("0.3", (0.3).hex()).replace("1000000", "1e+06"),
    "Mathematica": CLEAN.replace("0.001", "1.0*^-3"),
    "Unicode minus": CLEAN.replace("-", "−"),
    "JSON": json.dumps(OBJECTS),
    "JSON with rows": json.dumps({"made": [1], "rows": OBJECTS, "by": "me"}, indent=2),
    "JSON under comments": "// made by run 7\n# of 9\n/* and\nso on */\n" + json.dumps(OBJECTS, indent=1),
    "JSON between comments": "[ // rows\n{}, // one\n/* two */ {}\n] // end".format(
        *map(json.dumps, OBJECTS)
    ),
    "JSON in a fence": f"Here it is:\n\n```json\n{json.dumps({'rows': OBJECTS}, indent=2)}\n```\nRegards\n",
    "JSON Lines in a fence": "~~~\r\n// two\r\n{}\r\n{}\r\n~~~".format(*map(json.dumps, OBJECTS)),
    "JSON as a title": '# settings\n{"run": 7}\n' + CLEAN,
    "JSON Lines": "\n".join(map(json.dumps, OBJECTS)),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(way):
    assert read(SAVED[way]) == ROWS


def test_paths_streams_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "results.csv"
    path.write_text(CLEAN, encoding="utf-16")
    assert read(path) == read(io.StringIO(CLEAN)) == ROWS
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    with opened("-", "results", WANTED) as source:
        assert [line for line, _ in source] == [2, 3]
    assert not sys.stdin.closed


@pytest.mark.parametrize("delimiter", ",;\t| ")
def test_a_quoted_cell_is_kept_to_the_letter(delimiter):
    notes = [
        'say "hi" , ok',
        'a" ;b" |c" \t',
        "  two  spaces ",
        "a\r\n\n# b\rc",
        '"',
        "x" * 140_000,
        "y\n" * 70_000,
    ]
    rows = [
        ["n", "x", "note", "last"],
        *(["1", "0.5", '"' + note.replace('"', '""') + '" ', "z"] for note in notes),
    ]
    text = "".join(delimiter.join(row) + "\n" for row in rows)
    limit = csv.field_size_limit()
    with opened(io.BytesIO(text.encode()), "points", Wanted(("n", "x"))) as source:
        assert [(cells["note"], cells["last"]) for _, cells in source] == [(note, "z") for note in notes]
    assert csv.field_size_limit() == limit


@pytest.mark.parametrize("delimiter", [",", " ; ", "\t", "  "])
def test_a_long_file_keeps_its_line_numbers(delimiter):
    lines, expected = ["n x note".replace(" ", delimiter)], []
    for row in range(12_000):
        lines += {0: ["", "# note"], 1: [lines[0]], 2: ["--- --- ---".replace(" ", delimiter)]}.get(
            row % 997, []
        )
        lines.append(delimiter.join([str(row), f"{row / 7:.17f}", '"a"' if row % 5 else "a"]))
        expected.append((len(lines), {"n": str(row), "x": f"{row / 7:.17f}", "note": "a"}))
    with opened(io.BytesIO("\r\n".join(lines).encode()), "points", Wanted(("n", "x"))) as source:
        assert list(source) == expected


def test_a_named_encoding():
    assert read(CLEAN.encode("cp500"), "cp500") == ROWS
    with pytest.raises(ValueError, match="encoding"):
        read(CLEAN, "klingon")


def test_python_objects():
    frame = pd.DataFrame(OBJECTS)
    exact = [[Fraction(cell) for cell in row] for row in ROWS]
    for data in (
        OBJECTS,
        iter(ROWS),
        exact,
        np.array(ROWS),
        frame,
        frame.to_dict("list"),
        frame.to_records(),
    ):
        assert read(data) == ROWS


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "no rows"),
        ("n,alpha,beta,x,value\n\n# none\n", "no rows"),
        ("[]", "no rows"),
        ("# n alpha beta x value\n3 1 1 0.3\n3 1 1 0.3 7\n", "line 2: .*this row has 4"),
        ("3,0.5,0.5,0.3,1\n", "no header"),
        ("title\nn,alpha,x,value\n3,1,1,1\n", "line 2: no column beta"),
        ("n,alpha,beta,x,X,value\n3,1,1,1,1,1\n", "line 1: two columns are called x"),
        (CLEAN + "3,0,5,1,1,1\n", "line 4: .*this row has 6.*decimal commas"),
        ("n alpha beta x value note\n3 1 1 0.3 7\n", "line 2: .*this row has 5"),
        (
            "n\talpha\tbeta\tx\tvalue\n1,000\t1\t1\t0.3\t0.5\n",
            "line 2: n is '1,000', which could be 1000 or 1;",
        ),
        ("n;alpha;beta;x;value\n10.000;1;1;0,3;0,5\n", "line 2: n is '10.000'"),
        ('n,alpha,beta,x,value,note\n3,1,1,1,1,"open\n3,1,1,1,1,b\n', "line 2: its quotation marks"),
        ("value,n,alpha,beta,x\n1,3,1,1,1\n#NUM!,3,1,1,1\n", "#NUM!"),
        (
            '[{"n": 1, "alpha": 1, "beta": 1, "x": 1,\n"value": 1},\n{"n": 2}]',
            "line 3: alpha must be a number",
        ),
        (json.dumps(OBJECTS)[:-1], "the end of the file"),
        (json.dumps(OBJECTS) * 2, "more text follows"),
        ('{"a": ' + "[" * 100000, "nested too deeply"),
        ('{"format": "mpclassical-table", "version": 2, "rows": []}', "upgrade"),
        (f"```\n{json.dumps(OBJECTS)}\n```\n" * 2, "line 5: more text follows"),
        ('n,alpha,beta,x,value,note\n3,1,1,1,1,"a"b\n', "line 2: its quotation marks"),
        (b"PK\x03\x04\x00", "workbook"),
    ],
    ids=range(21),
)
def test_what_is_ambiguous_gets_its_line_and_cause(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


class Endless(io.RawIOBase):
    def __init__(self, start, pattern):
        self.pending, self.pattern, self.served = start, pattern, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        size = len(buffer)
        self.pending += self.pattern * (size if len(self.pending) < size else 0)
        buffer[:], self.pending = self.pending[:size], self.pending[size:]
        self.served += size
        assert self.served < 10**7
        return size


@pytest.mark.parametrize(
    "start, pattern",
    [(b"", b"1"), (b"", b"\0"), (CLEAN.encode(), b"1,"), (b'[{"n": "', b"1"), (b"[", b" "), (b"", b"y\n")],
)
def test_an_endless_line_or_title_is_refused(start, pattern):
    with pytest.raises(ValueError, match="characters|no header"):
        read(Endless(start, pattern))


def test_too_many_rows_are_refused_before_the_first_is_read(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("# title\nn,x\n" + "1,0\n" * limits.FILE_ROWS + "\n# end\n")
    with opened(path, "points", Wanted(("n", "x"))) as source:
        assert source.total == 10**7
    with path.open("a") as stream:
        stream.write("1,0")
    with pytest.raises(ValueError, match="more than 10,000,000 rows"), opened(path, "", Wanted(("n", "x"))):
        pass
    path.unlink()


def test_a_stream_is_refused_at_the_row_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_ROWS", 50)
    with pytest.raises(ValueError, match="more than 50 rows"):
        read(Endless(CLEAN.encode(), b"1,1,1,1,1\n"))


doubles = st.floats(allow_nan=False)
labels = st.text(st.characters(exclude_categories=["Cs", "Cc"]) | st.sampled_from('",;#\n'), max_size=6)


@seeded
@given(
    rows=st.lists(st.tuples(*[doubles] * 5, labels), min_size=1, max_size=4),
    order=st.permutations(range(6)),
    delimiter=st.sampled_from(",;\t"),
    line_end=st.sampled_from(["\n", "\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    decimal_mark=st.sampled_from(".,"),
)
def test_whatever_the_csv_module_writes_reads_back(rows, order, delimiter, line_end, encoding, decimal_mark):
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator=line_end)
    table = [["n", "α", "β", "X", "Value", "note"]]
    table += [[*(f"{cell:.17e}".replace(".", decimal_mark) for cell in row[:5]), row[5]] for row in rows]
    writer.writerows([row[position] for position in order] for row in table)
    assert read(text.getvalue().encode(encoding)) == [row[:5] for row in rows]


@seeded
@given(st.sampled_from(sorted(SAVED)), st.integers(0, 150), st.binary(max_size=4), st.integers(0, 9))
def test_a_damaged_file_is_read_or_refused(way, position, inserted, removed):
    data = SAVED[way] if isinstance(SAVED[way], bytes) else SAVED[way].encode()
    try:
        rows = read(data[:position] + inserted + data[position + removed :])
    except ValueError as error:
        assert str(error).startswith(("results", "n ", "alpha ", "beta ", "x ", "value "))
    else:
        assert 1 <= len(rows) <= 3
