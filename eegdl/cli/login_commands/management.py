"""The commands that change a gallery, or show what is in it."""

import argparse
import json
from collections.abc import Sequence
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from eegdl.cli.libraries import import_libraries
from eegdl.cli.login_commands.options import (
    make_parser,
    opened_application,
    opened_login,
    positive,
)
from eegdl.cli.login_commands.signals import parse_with_signal, signal_of
from eegdl.cli.options import add_model_options
from eegdl.errors import InputError, listing
from eegdl.login.gallery.application import Application, all_applications
from eegdl.login.gallery.database import Database
from eegdl.login.gallery.schema import as_text
from eegdl.login.gallery.self_check import SelfCheck
from eegdl.login.locks import unlock_person, unlock_token
from eegdl.progress import note


def init(arguments: Sequence[str]) -> None:
    """Run ``eegdl init``: create an application, or change its model or threshold."""
    parser = make_parser("init", "Set an application's model. Creates the gallery if needed.")
    parser.add_argument("run", metavar="RUN", nargs="?", help="a run's or a fold's folder")
    parser.add_argument(
        "--threshold", type=float, help="the lowest score to accept; needs no RUN after init"
    )
    parser.add_argument(
        "--replace",
        action="store_true",
        help="replace the model and threshold; with a new model, everybody must enroll again",
    )
    parser.add_argument(
        "--refuse-replays",
        action=argparse.BooleanOptionalAction,
        help="refuse a signal that was enrolled or accepted before (default); needs no RUN",
    )
    add_model_options(parser)
    parsed = parser.parse_args(arguments)
    if parsed.run is None and parsed.threshold is None and parsed.refuse_replays is None:
        parser.error("name a RUN, or give a new --threshold or --refuse-replays")
    import_libraries()
    from eegdl.login import Login
    from eegdl.login.expectation import expected_rates
    from eegdl.login.packing import model_folder

    options = {
        key: getattr(parsed, key) for key in ("threshold", "trust", "device", "refuse_replays")
    }
    location = parsed.run, parsed.gallery, parsed.app
    with Login(*location, replace_model=parsed.replace, **options) as login:
        threshold = "each person's own" if login.threshold is None else f"{login.threshold:.4g}"
        summary = f"{len(login.channels)} channel(s) at {login.sfreq:g} Hz, threshold {threshold}"
        print(f"application {parsed.app}: {summary}; {len(login.people)} enrolled")
        if parsed.run:
            print(expected_rates(model_folder(parsed.run), login.threshold, parsed.trust))
        for alarm in login.self_check.alarms:
            note(alarm)
    with opened_application(parsed) as application:
        people = _overview(application)["people"]
    if outdated := [each["name"] for each in people if each["status"] == "outdated"]:
        note(f"These were enrolled with another model and must enroll again: {listing(outdated)}.")


def enroll(arguments: Sequence[str]) -> None:
    """Run ``eegdl enroll``: add a person from their recordings."""
    parser = make_parser("enroll", "Enroll a person from their recordings.")
    parser.add_argument("name", metavar="NAME")
    parser.add_argument("--replace", action="store_true", help="replace their template")
    parser.add_argument("--add", action="store_true", help="extend it, as with another day")
    parser.add_argument(
        "--force",
        action="store_true",
        help="even if it matches somebody else, or if an addition does not match",
    )
    parsed = parse_with_signal(parser, arguments, seconds=60)
    if Path(parsed.name).suffix and Path(parsed.name).is_file():
        parser.error(f"{parsed.name} is a file; the person's NAME comes first")
    try:
        with opened_login(parsed) as login:
            options = {key: getattr(parsed, key) for key in ("replace", "add", "force")}
            is_new = parsed.name not in login.people
            if parsed.board and not parsed.replace and is_new == parsed.add:
                login.enroll(parsed.name, [], **options)  # It says why, before a minute is lost.
            report = login.enroll_with_report(parsed.name, **signal_of(parsed, login), **options)
            check = login.self_check
    except InputError as error:
        if parsed.json:
            print(json.dumps({"cause": getattr(error, "cause", "error"), "message": str(error)}))
        raise
    warnings = [*report.warnings, *check.alarms]
    if parsed.json:
        found = {key: getattr(report, key) for key in ("usable", "held_out_accepted", "matches")}
        person = {"person": parsed.name, "windows": report.n_windows}
        print(json.dumps(person | found | {"warnings": warnings}))
        return
    print(f"enrolled: {parsed.name} ({report.n_windows} window(s))")
    note(f"{100 * report.usable:.0f} % of the recording was usable.")
    if report.matches:
        note(f"It would be accepted as {listing(report.matches)}.")
    for warning in warnings:
        note(warning)


def remove(arguments: Sequence[str]) -> None:
    """Run ``eegdl remove``: erase a person."""
    parser = make_parser("remove", "Erase all of a person's data from an application.")
    parser.add_argument("name", metavar="NAME")
    add_model_options(parser)
    parsed = parser.parse_args(arguments)
    with opened_login(parsed) as login:
        login.remove(parsed.name)
    print(f"removed: {parsed.name}")


def token(arguments: Sequence[str]) -> None:
    """Run ``eegdl token``: issue or revoke an access token for the server."""
    parser = make_parser("token", "Print a new token for eegdl serve, or revoke one.")
    parser.add_argument("rights", metavar="RIGHT", nargs="*", help="admin, verify, or both")
    parser.add_argument("--revoke", metavar="ID", type=_token_id, help="as eegdl list shows it")
    parser.add_argument("--label", help="what the token is for, which eegdl list shows")
    parsed = parser.parse_args(arguments)
    if bool(parsed.rights) == bool(parsed.revoke) or {*parsed.rights} - {"admin", "verify"}:
        parser.error("give the rights admin, verify or both; or else --revoke ID")
    with opened_application(parsed) as application, application.writing() as transaction:
        tokens = transaction.tokens
        number, secret = (
            (parsed.revoke, "") if parsed.revoke else tokens.issue(parsed.rights, parsed.label)
        )
        if parsed.revoke and not tokens.revoke(number):
            raise InputError(f"{parsed.app} has no token {number}.\nSee its ids with: eegdl list")
        transaction.audit.record("revoke" if parsed.revoke else "token", token=number)
    if secret:
        note(f"This is token {number}. Only its hash is stored, so it cannot be shown again.")
    print(secret or f"revoked: token {number}")


def unlock(arguments: Sequence[str]) -> None:
    """Run ``eegdl unlock``: lift the lock that failed attempts have put on a person or a token."""
    parser = make_parser("unlock", "Forget a person's or a token's failed attempts over HTTP.")
    parser.add_argument("name", metavar="NAME", nargs="?")
    parser.add_argument("--token", metavar="ID", type=_token_id, help="as eegdl list shows it")
    parsed = parser.parse_args(arguments)
    if (parsed.name is None) == (parsed.token is None):
        parser.error("give a NAME, or else --token ID")
    with opened_application(parsed) as application:
        if parsed.token:
            unlock_token(application, parsed.token)
        else:
            unlock_person(application, parsed.name)
    print(f"unlocked: {parsed.name or f'token {parsed.token}'}")


def list_(arguments: Sequence[str]) -> None:
    """Run ``eegdl list``: print the gallery's applications, people and tokens."""
    parser = make_parser("list", "Show the applications, people and tokens.", one_app=False)
    parser.add_argument("--json", action="store_true", help="print JSON")
    parsed = parser.parse_args(arguments)
    with closing(Database(parsed.gallery)) as database:
        overviews = [_overview(application) for application in all_applications(database)]
    print(json.dumps(overviews, indent=2) if parsed.json else "\n".join(map(_as_lines, overviews)))


def audit(arguments: Sequence[str]) -> None:
    """Run ``eegdl audit``: print the latest entries of an application's audit log."""
    parser = make_parser("audit", "Show an application's latest decisions and changes.")
    parser.add_argument("--last", metavar="N", type=positive(int), default=100, help="default: 100")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parsed = parser.parse_args(arguments)
    with opened_application(parsed) as application, application.reading() as transaction:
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


def _token_id(text: str) -> int:
    # argparse's own message would repeat the text, which may be the token itself.
    if not (text.isdecimal() and 0 < int(text) < 2**31):
        raise argparse.ArgumentTypeError("give the token's number, as eegdl list shows it")
    return int(text)


def _overview(application: Application) -> dict[str, Any]:
    with application.reading() as transaction:
        model, threshold = transaction.model, transaction.threshold
        people = [
            {"name": p.name, "status": p.status(model), "since": p.time and as_text(p.time)}
            for p in transaction.people.everybody()
        ]
        contents = {
            "refuse_replays": transaction.refuse_replays,
            "self_check": asdict(transaction.self_check_with_names()),
            "people": people,
            "tokens": transaction.tokens.described(),
        }
    return {"name": application.name, "model": model, "threshold": threshold, **contents}


def _as_lines(overview: dict[str, Any]) -> str:
    cutoff = "the model's" if overview["threshold"] is None else overview["threshold"]
    lines = [f"application {overview['name']}: model {overview['model'][:12]}, threshold {cutoff}"]
    check = SelfCheck(**overview["self_check"])
    lines += [
        f"  {' '.join(each.split())}" for each in dict.fromkeys([check.summary, *check.alarms])
    ]
    lines.append(f"  Replays are {'refused' if overview['refuse_replays'] else 'not refused'}.")
    for person in overview["people"]:
        lines.append(f"  {person['name']}: {person['status']} {person['since'] or ''}".rstrip())
    for each in overview["tokens"]:
        about = [*each["rights"], each["issued"], each["label"] or ""]
        lines.append(f"  token {each['id']}: {' '.join(about)}".rstrip())
    return "\n".join(lines)
