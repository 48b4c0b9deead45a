#!/usr/bin/env python3
"""Build, try and test AT Planner. Each command sets up all that it needs, in `.env`."""

from __future__ import annotations

import argparse
import sys

from buildtools import checks, demo, environment, locks, packs, pictures, release
from buildtools.platforms import debian, here, newest, wine

PLATFORMS = {"windows": wine.run, "libreoffice": newest.run, "here": here.run}


def on_platform(name: str, smoke: bool, tests: list[str]) -> None:
    """A smoke run that this machine cannot make says so, and is no failure."""
    try:
        PLATFORMS[name](smoke, tests)
    except debian.Unavailable as reason:
        print(f"NOT RUN: this machine cannot try the platform {name}, because {reason}.")
        sys.exit(0 if smoke else 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, epilog="No command: write the .oxt.")
    commands = parser.add_subparsers(dest="command")
    show = commands.add_parser("demo", help="solve the example in LibreOffice")
    show.add_argument("--headless", action="store_true", help="save it in dist/demo instead")
    commands.add_parser("test", help="run lint, types and all tests")
    commands.add_parser("lock", help="renew the files in locks/ from pyproject.toml")
    commands.add_parser("pictures", help="take the manual's screenshots again")
    commands.add_parser("texts", help="renew the catalogues and the sheet reference")
    pack = commands.add_parser("pack", help="make an offline pack")
    pack.add_argument("platform", choices=list(packs.TARGETS))
    publish = commands.add_parser("release", help="write all that is published to dist/release")
    publish.add_argument("address", help="where these files will be served, for updates")
    publish.add_argument(
        "--packs", nargs="*", choices=list(packs.TARGETS), default=list(packs.TARGETS)
    )
    other = commands.add_parser("platform", help="test under Wine, the newest LibreOffice, or here")
    other.add_argument("--smoke", action="store_true", help="only install, and solve the example")
    other.add_argument("name", choices=list(PLATFORMS))
    other.add_argument("tests", nargs=argparse.REMAINDER, help="for pytest")
    measure = commands.add_parser("benchmark", help="measure, with the data in ../shared")
    measure.add_argument("name", choices=["loans", "maps", "routes", "sites", "stock", "waits"])
    measure.add_argument("words", nargs=argparse.REMAINDER, help="for routes: see routes --help")
    arguments = parser.parse_args()
    if arguments.command == "benchmark" and arguments.words and arguments.name != "routes":
        measure.error("only routes takes further arguments")
    try:
        if arguments.command == "demo":
            demo.run(arguments.headless)
        elif arguments.command == "test":
            checks.run()
        elif arguments.command == "lock":
            locks.renew()
        elif arguments.command == "pictures":
            pictures.renew()
        elif arguments.command == "texts":
            environment.run_module("buildtools.texts")
        elif arguments.command == "pack":
            print(packs.make(arguments.platform))
        elif arguments.command == "release":
            folder, extension = environment.DIST / "release", environment.build_extension()
            print(release.make(extension, arguments.address, arguments.packs, folder))
        elif arguments.command == "platform":
            on_platform(arguments.name, arguments.smoke, arguments.tests)
        elif arguments.command == "benchmark":
            environment.run_module(f"benchmarks.{arguments.name}", "peers", *arguments.words)
        else:
            print(environment.build_extension())
    except environment.BuildError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
