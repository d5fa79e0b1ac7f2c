"""The commands that set up, show and serve a gallery. They import torch only for a model."""

import json
import os
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from eegdl.cli.command import MODEL_OPTIONS, import_libraries, make_parser
from eegdl.errors import InputError, import_extra, listing
from eegdl.login.gallery.application import DEFAULT_NAME, Application, all_applications
from eegdl.login.gallery.audit import Limit
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.schema import as_text
from eegdl.login.gallery.self_check import SelfCheck
from eegdl.login.locks import unlock_person, unlock_token
from eegdl.progress import note

if TYPE_CHECKING:
    from eegdl.login import Login


def init() -> None:
    description = "Set an application's model. Creates the gallery if needed."
    parser = application_parser("init", description, *MODEL_OPTIONS)
    parser.add_argument("run", metavar="RUN", nargs="?", help="a run's or a fold's folder")
    meaning = "the lowest score to accept; needs no RUN after init"
    parser.add_argument("--threshold", type=float, help=meaning)
    meaning = "replace the model and threshold; with a new model, everybody must enroll again"
    parser.add_argument("--replace", action="store_true", help=meaning)
    meaning = "refuse a signal that was enrolled or accepted before (default); needs no RUN"
    parser.add_argument("--refuse-replays", action=BooleanOptionalAction, help=meaning)
    parsed = parser.parse_args()
    if parsed.run is None and parsed.threshold is None and parsed.refuse_replays is None:
        parser.error("name a RUN, or give a new --threshold or --refuse-replays")
    import_libraries()
    from eegdl.login import Login
    from eegdl.login.expectation import expected_rates
    from eegdl.login.packing import model_folder

    options = {key: vars(parsed)[key] for key in ("threshold", "trust", "device", "refuse_replays")}
    location = parsed.run, parsed.gallery, parsed.app
    with Login(*location, replace_model=parsed.replace, **options) as login:
        threshold = "each person's own" if login.threshold is None else f"{login.threshold:.4g}"
        summary = f"{len(login.channels)} channel(s) at {login.sfreq:g} Hz, threshold {threshold}"
        print(f"application '{parsed.app}': {summary}; {len(login.people)} enrolled")
        if parsed.run:
            print(expected_rates(model_folder(parsed.run), login.threshold, parsed.trust))
        for alarm in login.self_check.alarms:
            note(alarm)
    with _opened_application(parsed) as application:
        people = _overview(application)["people"]
    if outdated := [each["name"] for each in people if each["status"] == "outdated"]:
        note(f"These were enrolled with another model and must enroll again: {listing(outdated)}.")


def remove() -> None:
    description = "Erase all of a person's data from an application."
    parser = application_parser("remove", description, *MODEL_OPTIONS)
    parser.add_argument("name", metavar="NAME")
    parsed = parser.parse_args()
    with opened_login(parsed) as login:
        login.remove(parsed.name)
    print(f"removed: {parsed.name}")


def token() -> None:
    parser = application_parser("token", "Print a new token for eegdl serve, or revoke one.")
    parser.add_argument("rights", metavar="RIGHT", nargs="*", help="admin, verify, or both")
    parser.add_argument("--revoke", metavar="ID", type=_token_id, help="as eegdl list shows it")
    parser.add_argument("--label", help="what the token is for, which eegdl list shows")
    parsed = parser.parse_args()
    if bool(parsed.rights) == bool(parsed.revoke) or {*parsed.rights} - {"admin", "verify"}:
        parser.error("give the rights admin, verify or both; or else --revoke ID")
    with _opened_application(parsed) as application, application.writing() as transaction:
        if number := parsed.revoke:
            if not transaction.tokens.revoke(number):
                message = f"{parsed.app} has no token {number}.\nSee its ids with: eegdl list"
                raise InputError(message)
        else:
            number, secret = transaction.tokens.issue(parsed.rights, parsed.label)
        transaction.audit.record("revoke" if parsed.revoke else "token", token=number)
    if parsed.revoke:
        print(f"revoked: token {number}")
    else:
        note(f"This is token {number}. Only its hash is stored, so it cannot be shown again.")
        print(secret)


def unlock() -> None:
    description = "Forget a person's or a token's failed attempts over HTTP."
    parser = application_parser("unlock", description)
    parser.add_argument("name", metavar="NAME", nargs="?")
    parser.add_argument("--token", metavar="ID", type=_token_id, help="as eegdl list shows it")
    parsed = parser.parse_args()
    if (parsed.name is None) == (parsed.token is None):
        parser.error("give a NAME, or else --token ID")
    with _opened_application(parsed) as application:
        if parsed.token:
            unlock_token(application, parsed.token)
        else:
            unlock_person(application, parsed.name)
    print(f"unlocked: {parsed.name or f'token {parsed.token}'}")


def list_() -> None:
    description = "Show the applications, people and tokens."
    parsed = _gallery_parser("list", description, "--json").parse_args()
    with closing(Database(parsed.gallery)) as database:
        overviews = [_overview(application) for application in all_applications(database)]
    print(json.dumps(overviews, indent=2) if parsed.json else "\n".join(map(_as_lines, overviews)))


def audit() -> None:
    description = "Show an application's latest decisions and changes."
    parser = application_parser("audit", description, "--json")
    parser.add_argument("--last", metavar="N", type=positive(int), default=100, help="default: 100")
    parsed = parser.parse_args()
    with _opened_application(parsed) as application, application.reading() as transaction:
        entries = transaction.audit.last(parsed.last)
    if parsed.json:
        print(json.dumps([asdict(entry) for entry in entries], indent=2))
        return
    print(f"{'time':25}  {'action':9} {'outcome':16} {'score':>9} {'client':9} person")
    for each in entries:
        score = "" if each.score is None else f"{each.score:.4g}"
        client = "" if each.token is None else f"token {each.token}"
        columns = f"{each.action:9} {each.outcome:16} {score:>9} {client:9} {each.person or ''}"
        print(f"{each.time}  {columns}".rstrip())


def serve() -> None:
    parser = _gallery_parser("serve", "Serve a gallery's applications over HTTP.", *MODEL_OPTIONS)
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
        meaning += f" (default: {default})"
        parser.add_argument(option, type=kind, default=default, help=meaning)
    parsed = parser.parse_args()
    for package in ("fastapi", "uvicorn"):
        import_extra(package, "fastapi uvicorn", "serve")
    with closing(Database(parsed.gallery)) as database:
        if not any(_has_token(application) for application in all_applications(database)):
            raise InputError(
                f"Every request needs a token, and {database.name} has none.\n"
                "Make some with: eegdl token admin, and eegdl token verify"
            )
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


def _gallery_parser(command: str, description: str, *options: str) -> ArgumentParser:
    parser = make_parser(command, description, *options)
    parser.allow_abbrev = False
    meaning = "a file or a PostgreSQL URL (default: $EEGDL_GALLERY, or gallery.db)"
    parser.add_argument("--gallery", help=meaning)
    return parser


def application_parser(command: str, description: str, *options: str) -> ArgumentParser:
    """Like ``make_parser``, with ``--gallery`` and ``--app``."""
    parser = _gallery_parser(command, description, *options)
    meaning = f"the application in the gallery (default: $EEGDL_APP, or {DEFAULT_NAME})"
    parser.add_argument("--app", default=os.environ.get("EEGDL_APP") or DEFAULT_NAME, help=meaning)
    return parser


def positive(kind: type) -> Callable[[str], Any]:
    """Make an argparse type for an ``int`` or a ``float`` above 0 and below 2**31."""

    def positive_number(text: str) -> Any:
        if not 0 < (number := kind(text)) < 2**31:
            raise ValueError(text)
        return number

    return positive_number


def _token_id(text: str) -> int:
    # argparse's own message would repeat the text, which may be the token itself.
    if not (text.isdecimal() and 0 < int(text) < 2**31):
        raise ArgumentTypeError("give the token's number, as eegdl list shows it")
    return int(text)


@contextmanager
def _opened_application(parsed: Namespace) -> Iterator[Application]:
    with closing(Database(parsed.gallery)) as database:
        yield Application(database, parsed.app)


def opened_login(parsed: Namespace) -> "Login":
    """Open the application that ``--gallery`` and ``--app`` name, and load its model."""
    # Report a wrong gallery or application before the slow import of torch.
    with _opened_application(parsed) as application, application.reading():
        pass
    import_libraries()
    from eegdl.login import Login

    return Login(None, parsed.gallery, parsed.app, trust=parsed.trust, device=parsed.device)


def _has_token(application: Application) -> bool:
    with application.reading() as transaction:
        return bool(transaction.tokens.described())


def _overview(application: Application) -> dict[str, Any]:
    with application.reading() as transaction:
        model = transaction.model
        people = [
            {"name": p.name, "status": p.status(model), "since": p.time and as_text(p.time)}
            for p in transaction.people.everybody()
        ]
        return {
            "name": application.name,
            "model": model,
            "threshold": transaction.threshold,
            "refuse_replays": transaction.refuse_replays,
            "self_check": asdict(transaction.self_check_with_names()),
            "people": people,
            "tokens": transaction.tokens.described(),
        }


def _as_lines(overview: dict[str, Any]) -> str:
    cutoff = "the model's" if overview["threshold"] is None else overview["threshold"]
    lines = [f"application {overview['name']}: model {overview['model'][:12]}, threshold {cutoff}"]
    check = SelfCheck(**overview["self_check"])
    for text in dict.fromkeys([check.summary, *check.alarms]):
        lines.append(f"  {' '.join(text.split())}")
    lines.append(f"  Replays are {'refused' if overview['refuse_replays'] else 'not refused'}.")
    for person in overview["people"]:
        lines.append(f"  {person['name']}: {person['status']} {person['since'] or ''}".rstrip())
    for each in overview["tokens"]:
        about = [*each["rights"], each["issued"], each["label"] or ""]
        lines.append(f"  token {each['id']}: {' '.join(about)}".rstrip())
    return "\n".join(lines)
