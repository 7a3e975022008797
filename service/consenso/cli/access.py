"""Commands for the security folder: users, and OPC UA certificates."""

from __future__ import annotations

import argparse
import getpass
import sys
import unicodedata
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from consenso.base.files.values import parse_id
from consenso.base.keywords import choose
from consenso.base.problems import Mistake, UsageError, suggest
from consenso.cli.common import (
    Commands,
    add_command,
    add_settings_flags,
    print_columns,
    print_json,
    settings_from,
)

if TYPE_CHECKING:
    from cryptography.x509 import Certificate

    from consenso.gateway.access.users import Account


def add_commands(commands: Commands) -> None:
    def group(name: str, summary: str) -> Commands:
        parser = commands.add_parser(name, help=summary, description=summary)
        return parser.add_subparsers(metavar="ACTION", required=True)

    def action(
        actions: Commands, name: str, run: Callable[[argparse.Namespace], int]
    ) -> argparse.ArgumentParser:
        parser = add_command(actions, name, run)
        add_settings_flags(parser)
        return parser

    users = group("user", "Add, change, remove and list those who may log in")
    add, change = action(users, "add", add_user), action(users, "change", change_user)
    for parser in (add, change, action(users, "remove", remove_user)):
        parser.add_argument("name", metavar="NAME")
    for parser in (add, change):
        roles = "observer, operator, dispatcher, keyholder or maintainer; repeat for more"
        parser.add_argument("--role", action="append", required=parser is add, help=roles)
        parser.add_argument("--station", action="append", help="only here; repeat for more")
    change.add_argument("--all-stations", action="store_true", help="lift the limit to stations")
    change.add_argument("--new-password", action="store_true", help="ask for a new password")
    action(users, "list", list_users)

    certs = group("cert", "List, trust and renew OPC UA certificates")
    action(certs, "list", list_certificates)
    action(certs, "trust", trust).add_argument("name", metavar="FINGERPRINT|FILE")
    action(certs, "distrust", distrust).add_argument("name", metavar="FINGERPRINT")
    parser = action(certs, "new", new_certificate)
    parser.add_argument("side", choices=("server", "client"))
    parser.add_argument("--host", action="append", default=[], help="a further name or address")
    parser.add_argument("--node", metavar="NAME", help="of a server that is one of a pair")


def _new_password_hash(name: str) -> str:
    from consenso.gateway.access.passwords import hash_password

    if not sys.stdin.isatty():
        return hash_password(sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n"))
    password = getpass.getpass(f"New password for {name}: ")
    if password != getpass.getpass("Once more: "):
        raise UsageError("the two passwords differ")
    return hash_password(password)


def _rights(args: argparse.Namespace) -> dict[str, Any]:
    from consenso.gateway.access.users import comma_separated
    from consenso.protocol.roles import Role

    rights: dict[str, Any] = {}
    if args.role:
        words = comma_separated(args.role) or [""]
        rights["roles"] = [Role(choose(word, list(Role), "role")) for word in dict.fromkeys(words)]
    if args.station:
        rights["stations"] = [unicodedata.normalize("NFC", parse_id(name)) for name in args.station]
    return rights


def _existing(typed: str, users: dict[str, Account]) -> str:
    name = unicodedata.normalize("NFC", typed)
    if name not in users:
        raise Mistake(f"there is no user '{name}'", suggest(name, users))
    return name


def _show_users(args: argparse.Namespace, users: dict[str, Account]) -> int:
    if args.json:
        listed = [{"name": n, "roles": a.roles, "stations": a.stations} for n, a in users.items()]
        print_json({"users": listed})
    elif users:
        print_columns(
            (name, ", ".join(account.roles), ", ".join(account.stations) or "all stations")
            for name, account in users.items()
        )
    else:
        print("no user")
    return 0


def add_user(args: argparse.Namespace) -> int:
    """Add a user. The password is asked for, or read from standard input"""
    from consenso.gateway.access.users import Account, editing_users, parse_user_name

    name, rights, folder = (
        parse_user_name(args.name),
        _rights(args),
        settings_from(args).security_dir,
    )
    account = Account(**rights, password_hash=_new_password_hash(name))
    with editing_users(folder) as users:
        if name in users:
            raise Mistake(f"there is already a user '{name}'", "Use 'consenso user change'.")
        users[name] = account
    return _show_users(args, {name: account})


def change_user(args: argparse.Namespace) -> int:
    """Replace a user's roles, stations or password, and so end their sessions"""
    from consenso.gateway.access.users import editing_users

    changes: dict[str, Any] = {"stations": []} if args.all_stations else {}
    changes |= _rights(args)
    if args.new_password:
        changes["password_hash"] = _new_password_hash(args.name)
    if not changes:
        raise UsageError("give --role, --station, --all-stations or --new-password")
    with editing_users(settings_from(args).security_dir) as users:
        name = _existing(args.name, users)
        users[name] = users[name].model_copy(update=changes)
    return _show_users(args, {name: users[name]})


def remove_user(args: argparse.Namespace) -> int:
    """Remove a user, and so end their sessions. Shows those who remain"""
    from consenso.gateway.access.users import editing_users

    with editing_users(settings_from(args).security_dir) as users:
        del users[_existing(args.name, users)]
    return _show_users(args, users)


def list_users(args: argparse.Namespace) -> int:
    """List the users"""
    from consenso.gateway.access.users import load_users

    return _show_users(args, load_users(settings_from(args).security_dir))


def _show_certificates(args: argparse.Namespace, listed: dict[str, list[Certificate]]) -> int:
    from consenso.gateway.access.certificates import SHORT_FINGERPRINT, application_uri, fingerprint

    rows = [
        {
            "status": status,
            "fingerprint": fingerprint(certificate),
            "expires": certificate.not_valid_after_utc.date().isoformat(),
            "subject": certificate.subject.rfc4514_string(),
            "application_uri": application_uri(certificate),
        }
        for status, certificates in listed.items()
        for certificate in certificates
    ]
    if args.json:
        print_json({"certificates": rows})
    elif rows:
        print_columns(
            (r["status"], r["fingerprint"][:SHORT_FINGERPRINT], r["expires"], r["subject"])
            for r in rows
        )
    else:
        print("no certificate")
    return 0


def list_certificates(args: argparse.Namespace) -> int:
    """List our own certificates, the trusted ones and the rejected ones"""
    from consenso.gateway.access.certificates import TrustList

    return _show_certificates(args, TrustList(settings_from(args).security_dir).listed())


def trust(args: argparse.Namespace) -> int:
    """Trust a rejected certificate, or one in a file"""
    from consenso.gateway.access.certificates import TrustList

    trusted = TrustList(settings_from(args).security_dir).trust(args.name)
    return _show_certificates(args, {"trusted": [trusted]})


def distrust(args: argparse.Namespace) -> int:
    """Stop trusting a certificate, and so end its sessions"""
    from consenso.gateway.access.certificates import TrustList

    rejected = TrustList(settings_from(args).security_dir).distrust(args.name)
    return _show_certificates(args, {"rejected": [rejected]})


def new_certificate(args: argparse.Namespace) -> int:
    """Make a new certificate of our own, and set the old one aside"""
    from consenso.gateway.access.certificates import renew

    settings = settings_from(args)
    node = settings.node if args.side == "server" else None
    own = renew(settings.security_dir, args.side, args.host, node)
    return _show_certificates(args, {args.side: [own.certificate]})
