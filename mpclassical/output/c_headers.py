"""The parts of a header that is both C99 and C++17."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterable, Iterator
from typing import Any

_IDENTIFIER = re.compile(r"[A-Za-z]\w{0,47}", re.ASCII)  # with a suffix, within the 63 letters that count
_KEYWORDS = re.compile(
    "alignas|alignof|and|asm|auto|bool|break|case|catch|char|class|compl|const|constexpr|continue|decltype|"
    "default|delete|do|double|else|enum|explicit|export|extern|false|float|for|friend|goto|if|inline|int|"
    "long|main|mutable|namespace|new|noexcept|not|nullptr|operator|or|private|protected|public|register|"
    "restrict|return|short|signed|sizeof|static|struct|switch|template|this|throw|true|try|typedef|typeid|"
    "typename|union|unsigned|using|virtual|void|volatile|while|xor"
)
_PLAIN = frozenset(range(32, 127)) - frozenset(b"\"'\\?")  # "??/" is a trigraph
_LONGEST_LITERAL = 4095  # characters that C99 grants a string literal, and a line
_PIECE = 500  # bytes of text on one line; each may take seven characters


def read_prefix(name: Any, default: str) -> str:
    """The prefix of a header's symbols."""
    if name is None:
        return default
    if not isinstance(name, str) or not _IDENTIFIER.fullmatch(name) or _KEYWORDS.fullmatch(name):
        raise ValueError(
            "name must be an identifier of C, and no keyword: a letter, then at most 47 letters, digits "
            f"and underscores, got {name!r:.60}"
        )
    return name


def guarded(prefix: str, body: Iterable[str]) -> Iterator[str]:
    """The body, guarded so that it may be included twice, but another of the same prefix is an error."""
    macro, digest = prefix.upper(), hashlib.sha256()
    yield f"#ifndef {macro}_H\n#define {macro}_H\n\n#include <math.h>\n\n"
    for text in body:
        digest.update(text.encode())
        yield text
    checksum = f"0x1{digest.hexdigest()[:14]}"
    yield (
        f"\n#define {macro}_CHECKSUM {checksum}\n"
        f"#elif {macro}_CHECKSUM != {checksum}\n"
        f'#error "another header defines {prefix}: write one of them with another --name"\n'
        "#endif\n"
    )


def c_double(number: float) -> str:
    """Hexadecimal, which every compiler reads exactly."""
    if math.isfinite(number):
        return number.hex()
    return {"inf": "HUGE_VAL", "-inf": "-HUGE_VAL", "nan": "NAN"}[str(number)]


def c_string(text: str) -> str:
    """A constant `const char *`. A long one takes several lines, and cannot be part of a macro."""
    letters = [chr(byte) if byte in _PLAIN else f"\\{byte:03o}" for byte in text.encode(errors="replace")]
    pieces = [letters[start : start + _PIECE] for start in range(0, len(letters) or 1, _PIECE)]
    literal = "\n".join(f'"{"".join(piece)}"' for piece in pieces)
    if len(letters) <= _LONGEST_LITERAL:
        return literal
    array = "\n".join("".join(f"'{letter}'," for letter in piece) for piece in pieces)
    return f"\n#ifdef __cplusplus\n{literal}\n#else\n(const char[]){{{array}0}}\n#endif\n"


def c_braces(items: Iterable[str]) -> str:
    """An initialiser, on one line if that is short enough."""
    listed = list(items)
    separator = ", " if sum(map(len, listed)) + 2 * len(listed) < _LONGEST_LITERAL // 2 else ",\n"
    return f"{{{separator.join(listed)}}}"
