"""The ``eegdl serve`` command."""

from collections.abc import Sequence
from contextlib import closing

from eegdl.cli.libraries import import_libraries
from eegdl.cli.login_commands.options import make_parser, positive
from eegdl.cli.options import add_model_options
from eegdl.errors import InputError, import_extra
from eegdl.login.gallery.application import all_applications
from eegdl.login.gallery.audit import Limit
from eegdl.login.gallery.database import Database


def serve(arguments: Sequence[str]) -> None:
    """Run ``eegdl serve``: serve the gallery's applications over HTTP until interrupted."""
    parser = make_parser("serve", "Serve a gallery's applications over HTTP.", one_app=False)
    limit = Limit()
    for option, kind, default, meaning in (
        ("--host", str, "127.0.0.1", "the address to listen on"),
        ("--port", int, 8000, "the port to listen on; 0 picks a free one"),
        ("--threads", positive(int), 1, "torch threads per request; more suit a large network"),
        ("--max-megabytes", positive(float), 32, "the largest request body"),
        ("--max-failures", positive(int), limit.attempts, "per person, or per token for identify"),
        ("--failure-seconds", positive(float), limit.seconds, "how long a failed attempt counts"),
        ("--max-wrong-tokens", positive(int), 20, "per client address, within that time"),
    ):
        help_text = f"{meaning} (default: {default})"
        parser.add_argument(option, type=kind, default=default, help=help_text)
    add_model_options(parser)
    parsed = parser.parse_args(arguments)
    for package in ("fastapi", "uvicorn"):
        import_extra(package, "fastapi uvicorn", "serve")
    with closing(Database(parsed.gallery)) as database:
        _require_a_token(database)
        import_libraries()
        import torch

        from eegdl.login.server import app
        from eegdl.login.server.service import Service

        # Requests run concurrently, and by default each would start one thread per core.
        torch.set_num_threads(parsed.threads)
        limit = Limit(parsed.max_failures, parsed.failure_seconds)
        max_bytes = int(parsed.max_megabytes * 2**20)
        service = Service(
            database, limit, max_bytes, parsed.trust, parsed.device, parsed.max_wrong_tokens
        )
        app.serve(service, parsed.host, parsed.port)


def _require_a_token(database: Database) -> None:
    for application in all_applications(database):
        with application.reading() as transaction:
            if transaction.tokens.described():
                return
    raise InputError(
        f"Every request needs a token, and {database.name} has none.\n"
        "Make some with: eegdl token admin, and eegdl token verify"
    )
