"""`python -m tests.benchmarks [TOPIC ...]` prints the project's figures as Markdown tables."""

import argparse
import importlib
import pkgutil
from pathlib import Path

from tests.benchmarks.harness import HEADER


def main():
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
    topics = [name for name in names if name != "harness" and not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topic", nargs="*", help=f"any of {', '.join(topics)}; all by default")
    parser.add_argument("--plot", metavar="FILE", help="draw cost against degree instead")
    arguments = parser.parse_args()
    if arguments.plot:
        return importlib.import_module("tests.benchmarks._picture").draw(arguments.plot)
    chosen = arguments.topic or topics
    if unknown := set(chosen) - set(topics):
        parser.error(f"no topic {', '.join(sorted(unknown))}; choose from {', '.join(topics)}")
    for topic in chosen:
        module = importlib.import_module(f"tests.benchmarks.{topic}")
        print(f"\n### {module.__doc__.splitlines()[0].rstrip('.')}\n\n{HEADER}", flush=True)
        for row in module.rows():
            print(row, flush=True)


if __name__ == "__main__":
    main()
