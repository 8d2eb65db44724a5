"""Programs in C and C++, as users of the oracle write them."""

import shutil
import subprocess

import pytest


def compile_and_run(folder, source, language="c"):
    name, standard = ("cc", "c99") if language == "c" else ("c++", "c++17")
    if not (compiler := shutil.which(name)):
        pytest.skip(f"no compiler for {language}")
    (folder / "main.txt").write_text(source)
    flags = [f"-std={standard}", "-Wall", "-Wextra", "-pedantic", "-Werror", "-x", language]
    subprocess.run([compiler, *flags, "main.txt", "-o", "main"], cwd=folder, check=True, capture_output=True)
    return subprocess.run([folder / "main"], capture_output=True, check=True).stdout
