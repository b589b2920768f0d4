"""`lmcore lessons`: write the lessons as a static site."""

import argparse


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "lessons",
        help="write the lessons as web pages that need no server",
        description="Write each lesson as one HTML file, with its question, slider and hidden "
        "answer, and an index. They work offline, or from any web server.",
    )
    parser.add_argument("folder", help="made if it is absent; earlier lessons in it are replaced")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from lmcore.scenes.site import write_site

    index = write_site(args.folder, lambda path: print(f"Wrote {path}", flush=True))
    print(f"Open {index}")
    return 0
