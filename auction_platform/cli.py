"""The `auction-platform` command. Django is loaded only by the commands that need it."""

import argparse
import os
import sys
from pathlib import Path
from typing import NoReturn
from uuid import UUID

from . import data_folder
from .commands import UsageError


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See `{self.prog} --help`.\n")


def port(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def auction_id(text: str) -> UUID:
    try:
        return UUID(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an auction's id, which is in its page's address") from None


def add_data_dir(parser: argparse.ArgumentParser, default: str) -> None:
    where = os.environ.get(data_folder.VARIABLE) or default
    parser.add_argument("--data-dir", default=where, metavar="D", help=f"the site's files (default: {where})")


def build_parser() -> tuple[Parser, list[str]]:
    parser = Parser(
        prog="auction-platform",
        description="Auctions for electricity futures.",
        epilog="Django's commands work too, also with --data-dir: createsuperuser, migrate, and all that `help` lists.",
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    demo = commands.add_parser("demo", help="serve sample members and a practice auction against robots, on loopback")
    demo.add_argument("--port", type=port, metavar="N", help="default: 8000, or any free one if that is taken")
    add_data_dir(demo, data_folder.DEMO_DEFAULT)
    serve = commands.add_parser("serve", help="serve the real site")
    serve.add_argument("--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1")
    serve.add_argument("--port", type=port, default=8000, metavar="N", help="default: 8000")
    add_data_dir(serve, data_folder.DEFAULT)
    worker = commands.add_parser("worker", help="run the Celery worker, where Redis is configured")
    add_data_dir(worker, data_folder.DEFAULT)
    doctor = commands.add_parser("doctor", help="say whether this site is fit to hold an auction: exit 0 fit, 1 not")
    add_data_dir(doctor, data_folder.DEFAULT)
    clear = commands.add_parser("clear", help="compute scenarios offline and print JSON")
    clear.add_argument("file", type=Path, metavar="FILE", help="one scenario, or a list of them")
    verify = commands.add_parser("verify", help="check a dossier, or receipts alone, offline: exit 0 sound, 1 not")
    verify.add_argument("dossier", type=Path, nargs="?", metavar="DOSSIER", help="an auction's report.zip")
    verify.add_argument(
        "--receipt", type=Path, action="append", default=[], metavar="FILE", help="a member's signed file; repeatable"
    )
    verify.add_argument("--public-key", type=Path, metavar="FILE", help="the site's public-key.pem")
    verify.add_argument("--changes", type=Path, metavar="FILE", help="the record of changes; needs --public-key")
    verify.add_argument(
        "--witness", type=Path, action="append", default=[], metavar="FILE", help="a witness's copy of the journal"
    )
    witness = commands.add_parser("witness", help="follow a journal live, with the regulator's token in AUCTION_TOKEN")
    witness.add_argument("url", metavar="URL", help="the site, such as https://auctions.example")
    witness.add_argument("--auction", type=auction_id, required=True, metavar="ID", help="the auction's id")
    witness.add_argument("--out", type=Path, required=True, metavar="FILE", help="the copy, continued if it exists")
    witness.add_argument("--key", type=Path, metavar="FILE", help="made if there is none (default: OUT.key)")
    return parser, list(commands.choices)


def main() -> int:
    parser, own_commands = build_parser()
    words = sys.argv[1:]
    try:
        if words and words[0] not in own_commands and not words[0].startswith("-"):
            return _django_command(words)
        return _own_command(parser.parse_args(words))
    except UsageError as error:
        print(f"auction-platform: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _own_command(arguments: argparse.Namespace) -> int:
    if arguments.command == "clear":
        from .commands.clear import clear

        return clear(arguments.file)
    if arguments.command == "verify":
        from .commands.verify import verify

        return verify(arguments.dossier, arguments.receipt, arguments.public_key, arguments.changes, arguments.witness)
    if arguments.command == "witness":
        from .commands.witness import witness

        return witness(arguments.url, arguments.auction, arguments.out, arguments.key)
    if arguments.command == "doctor":
        from .commands.doctor import doctor

        return doctor(arguments.data_dir)
    from .commands import site
    from .live.monitoring.logs import log_what_python_would_print

    log_what_python_would_print()
    if arguments.command == "demo":
        return site.demo(arguments.data_dir, arguments.port)
    if arguments.command == "serve":
        return site.serve(arguments.data_dir, arguments.host, arguments.port)
    return site.worker(arguments.data_dir)


def _django_command(words: list[str]) -> int:
    from .commands import site

    parser = Parser(prog=f"auction-platform {words[0]}", add_help=False, allow_abbrev=False)
    add_data_dir(parser, data_folder.DEFAULT)
    own, others = parser.parse_known_args(words)
    return site.django_command(own.data_dir, others)
