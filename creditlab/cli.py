"""The `creditlab` command. Each subcommand imports what it needs, so that help is instant."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from creditlab import __version__
from creditlab.errors import InputError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")  # a legacy console has no Greek letters
    try:
        arguments.run(arguments)
    except (InputError, OSError) as error:
        print(f"creditlab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="creditlab",
        description="Teach and explore credit-risk models. With no command, serves the home page.",
    )
    parser.add_argument("--version", action="version", version=f"creditlab {__version__}")
    _add_server_options(parser)
    parser.set_defaults(run=_serve, folder=None, base_url="/")
    parser.set_defaults(ip="127.0.0.1", port=None, no_browser=False)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve your own folder of lessons and apps")
    serve.add_argument(
        "folder", nargs="?", type=Path, metavar="DIR",
        help="holds notebooks and saved settings; without it, creditlab's own pages are served",
    )  # fmt: skip
    serve.add_argument(
        "--base-url", default="/", metavar="PATH", help="where a proxy puts it, such as /risk/"
    )
    _add_server_options(serve)
    serve.set_defaults(run=_serve)

    lab = commands.add_parser("lab", help="copy the lessons to a folder and open JupyterLab there")
    lab.add_argument(
        "folder", nargs="?", type=Path, default=Path("creditlab-course"), metavar="DIR",
        help="where your copy lives (%(default)s); files already there are never overwritten",
    )  # fmt: skip
    _add_server_options(lab)
    lab.set_defaults(run=_lab)

    replicate = commands.add_parser("replicate", help="print the scorecard of the three papers")
    replicate.add_argument("--html", type=Path, metavar="FILE", help="also write it as a page")
    replicate.set_defaults(run=_replicate)

    data = commands.add_parser("data", help="list the real data with its terms, or fetch it")
    data.add_argument("--download", action="store_true", help="fetch what is missing")
    data.add_argument("files", nargs="*", metavar="FILE", help="only these files")
    data.set_defaults(run=_data)

    answers = commands.add_parser("answers", help="print the exercises' answer key")
    answers.add_argument("seeds", nargs="+", metavar="SEED", help="students' seeds")
    _add_exercise_options(answers)
    answers.set_defaults(run=_answers)

    mark = commands.add_parser("mark", help="mark a folder of hand-in files into one CSV")
    mark.add_argument("folder", type=Path, metavar="DIR", help="the students' hand-in files")
    mark.add_argument(
        "--output", type=Path, metavar="FILE", help="the CSV to write or replace (DIR/marks.csv)"
    )
    _add_exercise_options(mark)
    mark.set_defaults(run=_mark)

    site = commands.add_parser("site", help="write the course as pages that need no install")
    site.add_argument(
        "folder", type=Path, metavar="DIR", help="where to write; your files are never overwritten"
    )
    site.add_argument(
        "--repository", help="link to Binder for this address, or for OWNER/NAME on GitHub"
    )
    site.add_argument("--ref", default="HEAD", help="its branch, tag or commit (%(default)s)")
    site.add_argument(
        "--include-unknown-terms", action="store_true",
        help="also use downloaded data whose terms are unknown; see `creditlab data`",
    )  # fmt: skip
    site.set_defaults(run=_site)

    badges = commands.add_parser("badges", help="print Binder badges for a public repository")
    badges.add_argument("repository", nargs="?", help="its address, or OWNER/NAME on GitHub")
    badges.add_argument("--ref", default="HEAD", help="branch, tag or commit (%(default)s)")
    badges.set_defaults(run=_badges)
    return parser


def _add_server_options(parser: argparse.ArgumentParser) -> None:
    # Without defaults here, the options count before and after a command alike.
    parser.add_argument(
        "--ip", default=argparse.SUPPRESS, help="address to listen on (127.0.0.1 by default)"
    )
    parser.add_argument(
        "--port", type=_port, default=argparse.SUPPRESS, metavar="N",
        help="port to try first; a busy one is passed over",
    )  # fmt: skip
    parser.add_argument(
        "--no-browser", action="store_true", default=argparse.SUPPRESS, help="open no browser"
    )


def _add_exercise_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--lesson", type=int, choices=(1, 2, 3), help="only this lesson")
    parser.add_argument(
        "--exercises", type=Path, metavar="FILE", help="the Python file with your own exercises"
    )


def _port(value: str) -> int:
    if not value.isdecimal() or not 1 <= int(value) <= 65535:
        raise argparse.ArgumentTypeError(f"{value!r} is not a port from 1 to 65535")
    return int(value)


def _serve(arguments: argparse.Namespace) -> None:
    from creditlab.server import serve

    port, open_browser = arguments.port or 8866, not arguments.no_browser
    serve(arguments.ip, port, open_browser, folder=arguments.folder, base_url=arguments.base_url)


def _lab(arguments: argparse.Namespace) -> None:
    from creditlab.server import open_lab

    open_lab(arguments.folder, arguments.ip, arguments.port or 8888, not arguments.no_browser)


def _replicate(arguments: argparse.Namespace) -> None:
    from creditlab.papers.scorecard import scorecard

    card = scorecard()
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(card.to_text(ascii_only=not encoding.lower().startswith("utf")))
    if arguments.html:
        arguments.html.write_text(card.to_html(), encoding="utf-8")
        print(f"Wrote {arguments.html}")


def _data(arguments: argparse.Namespace) -> None:
    from creditlab.datasets import fetch_missing, listing

    print(listing(arguments.files), flush=True)
    if arguments.download:
        fetch_missing(arguments.files)


def _answers(arguments: argparse.Namespace) -> None:
    from creditlab.exercises import answer_key, chosen_sets

    print(answer_key(arguments.seeds, chosen_sets(arguments.lesson, arguments.exercises)))


def _mark(arguments: argparse.Namespace) -> None:
    from creditlab.exercises import chosen_sets, mark_folder

    sets = chosen_sets(arguments.lesson, arguments.exercises)
    print(mark_folder(arguments.folder, sets, arguments.output))


def _site(arguments: argparse.Namespace) -> None:
    from creditlab.server import write_site

    write_site(
        arguments.folder,
        arguments.repository,
        arguments.ref,
        include_unknown_terms=arguments.include_unknown_terms,
    )


def _badges(arguments: argparse.Namespace) -> None:
    from creditlab.server import badges

    print(badges(arguments.repository, arguments.ref))
