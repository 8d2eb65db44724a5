"""Builds the kernels, which are optional: see mpclassical/backends/compiled/. The rest is in setup.cfg."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

FOLDER = Path("mpclassical/backends/compiled")
# The tracer leaves little to optimise: -O2 takes longer, and gains nothing.
# A contraction into an fma, or fast math, would break the double-doubles.
FLAGS = ["-O1", "-g0", "-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-fvisibility=hidden"]
# The package's __init__ is left out, so that only the modules which the kernels need are imported.
TRACE = """
import pathlib, sys, types
sys.modules["mpclassical"] = package = types.ModuleType("mpclassical")
package.__path__ = [str(pathlib.Path("mpclassical").resolve())]
from mpclassical.backends.build import write
write(pathlib.Path(sys.argv[1]))
"""


class BuildKernels(build_ext):
    def build_extension(self, extension):
        if self.compiler.compiler_type == "msvc":
            raise CompileError("the kernels need the vector types of GCC or Clang")
        Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        self._compile(FOLDER / "routine.c")  # without a compiler, there is no need to trace
        generated = Path(self.build_temp, "generated")
        shutil.rmtree(generated, ignore_errors=True)
        generated.mkdir(parents=True)
        settings = {**os.environ, "MPCLASSICAL_KERNELS": "numpy", "PYTHONPATH": os.pathsep.join(sys.path)}
        if subprocess.run([sys.executable, "-c", TRACE, generated], env=settings).returncode:
            raise CompileError("the kernels could not be traced")
        longest_first = sorted(generated.glob("*.c"), key=lambda path: -path.stat().st_size)
        with ThreadPoolExecutor(min(8, os.cpu_count() or 1)) as pool:
            extension.extra_objects = list(pool.map(self._compile, longest_first))
        super().build_extension(extension)

    def _compile(self, path):
        return self.compiler.compile(
            [str(path)], self.build_temp, include_dirs=[str(FOLDER)], extra_postargs=FLAGS
        )[0]


KERNELS = Extension(
    "mpclassical.backends.compiled._kernels",
    sorted(path.as_posix() for path in FOLDER.glob("*.c")),
    extra_compile_args=FLAGS,
    extra_link_args=["-fno-fast-math"],
    optional=os.environ.get("MPCLASSICAL_KERNELS") not in ("fma", "baseline"),
)

setup(ext_modules=[KERNELS], cmdclass={"build_ext": BuildKernels})
