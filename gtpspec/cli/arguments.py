"""The command line."""

import argparse
from collections.abc import Sequence
from typing import NoReturn

from gtpspec import __version__
from gtpspec.config.flags import FLAGS, add_flag, add_flags, destination
from gtpspec.config.topics import by_topic
from gtpspec.text import printable

_EXIT_STATUSES = """exit status: 0 no failure; 1 a failure that is not in the baseline; 2 a wrong call, profile or file,
or output that cannot be written; 3 no verdict (node unreachable or lost, or a required check stayed inconclusive)"""
_CLAUSES = "a standard, clause or requirement, such as 29.060, 29.060/11.1 or 29.060/11.1.9-1"

_VERBOSE = "print every clause and failed requirement, not at most 120 lines"
_MESSAGE = 'such as "Echo Request", "Echo Request on GTP-U" or "Delete Session Request for an unknown context"'
_SET = "give an IE or a header field this value, such as APN=ims, TEID=0 or PCO=0x80000d00"
_APN = "serve this APN, as in ims=10.46.0.0/16; may be repeated; by default 'internet'"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nTry '{self.prog} --help'.\n")


class _Version(argparse.Action):
    """The build is worked out only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> NoReturn:
        from gtpspec import build

        print(f"gtpspec {__version__}\nbuild {build.described(build.identity())}")
        parser.exit()


def _add_all_flags(command: argparse.ArgumentParser, operands: str) -> None:
    command.usage = f"%(prog)s [--host ADDR | --profile FILE | --sut NAME] [flags] {operands}"
    for topic, keys in by_topic(["profile", *FLAGS]).items():
        group = command.add_argument_group(topic)
        for key in keys:
            add_flag(group.add_argument, key)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="gtpspec", description="Conformance suite for the GPRS Tunnelling Protocol.", epilog=_EXIT_STATUSES
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and the exact build")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, about: str, folders: Sequence[str] = ()) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        sub.set_defaults(handler=handler)
        for folder in folders:
            sub.add_argument(folder, metavar="DIR", help="a result folder")
        return sub

    run = command("run", "run:run", "test a node; by default the reference GGSN")
    run.add_argument("clauses", nargs="*", metavar="CLAUSE", help=_CLAUSES)
    run.add_argument("--plan", action="store_true", help="print what the run would send, and send nothing")
    run.add_argument("--verbose", action="store_true", help=_VERBOSE)
    run.epilog = _EXIT_STATUSES
    _add_all_flags(run, "[CLAUSE ...]")

    check = command("check", "check:check", "see whether a node can be tested, and what would unlock more")
    check.add_argument("clauses", nargs="*", metavar="CLAUSE", help=f"count only these: {_CLAUSES}")
    check.add_argument("--write", metavar="FILE", help="write what was found as a new profile; - prints it")
    check.epilog = "exit status: 0 the node can be tested; 2 a wrong call, profile or file; 3 it cannot be tested yet"
    _add_all_flags(check, "[CLAUSE ...]")

    send = command("send", "send:send", "send one message, valid or changed, and show it and the answer decoded")
    send.add_argument("message", metavar="MESSAGE", help=_MESSAGE)
    send.add_argument("--set", action="append", default=[], metavar="IE=VALUE", help=_SET)
    send.add_argument("--omit", action="append", default=[], metavar="IE", help="leave this IE out")
    send.epilog = "exit status: 0 an answer, with any cause; 2 a wrong call; 3 no answer, or no session to send it in"
    _add_all_flags(send, "[--set IE=VALUE] [--omit IE] MESSAGE")

    serve = command("serve", "serve:serve", "run a reference node that logs each exchange, and can judge its peer")
    serve.add_argument("--bind", required=True, metavar="ADDR", help="the address to listen on")
    serve.add_argument("--next-hop", metavar="ADDR", help="the GGSN behind a relay")
    serve.add_argument("--peer", metavar="ADDR", help="where the packets of --tunnel go; by default their source")
    serve.add_argument("--state", metavar="FILE", help="keeps the restart counter from one start to the next")
    add_flags(serve.add_argument, ("role", "interface", "gtp-versions", "host6", "user-host", "tunnel", "t3", "n3"))
    serve.add_argument("--apn", dest="apns", action="append", default=[], metavar="APN[=POOL[,POOL6]]", help=_APN)
    for key, metavar, about in (
        ("ue-pool", "NET", "the IPv4 pool of an APN that names none"),
        ("ue-pool6", "NET", "its pool of IPv6 prefixes"),
        ("out", "DIR", "judge the peer, and on Ctrl-C or TERM write the reports here and exit as an audit does"),
        ("release", "N", "the 3GPP release that the peer claims"),
    ):
        serve.add_argument(f"--{key}", dest=destination(key), metavar=metavar, help=about)
    add_flag(serve.add_argument, "baseline")
    add_flag(serve.add_argument, "strict")
    serve.add_argument(
        "--udp-echo", dest=destination("udp-echo"), metavar="PORT", help="be a UDP echo service, not a node"
    )

    audit = command("audit", "audit:audit", "judge a capture by the same rules")
    audit.add_argument("capture", metavar="CAPTURE", help="pcap or pcapng, gzipped or not; - for standard input")
    audit.add_argument("clauses", nargs="*", metavar="CAPTURE|CLAUSE", help=f"a further file, or {_CLAUSES}")
    audit.add_argument("--verbose", action="store_true", help=_VERBOSE)
    audit.add_argument("--ports", metavar="LIST", help="further UDP ports that carry GTP")
    audit.add_argument("--mask", action="store_true", help="blank IMSI, MSISDN and IMEI, and leave user payload out")
    add_flags(audit.add_argument, ("release", "out", "baseline", "strict"))

    listing = command("list", "catalogue:list_requirements", "list the requirements")
    listing.add_argument("clauses", nargs="*", metavar="CLAUSE", help=_CLAUSES)
    listing.add_argument("--scenarios", action="store_true", help="add each scenario, with its class")
    listing.add_argument("--rows", action="store_true", help="print the IDs of the sweep's rows in their place")
    add_flags(listing.add_argument, ("role", "interface", "release", "features"))

    explain = command("explain", "catalogue:explain", "show a requirement and its scenarios")
    explain.add_argument("id", metavar="ID", help=_CLAUSES)
    add_flags(explain.add_argument, ("role", "features"))

    init = command("init", "init:init", "write a commented profile; with --host, fill in what the node tells")
    init.add_argument(
        "file", nargs="?", default="gtpspec.toml", metavar="FILE", help="default gtpspec.toml; - prints it"
    )
    _add_all_flags(init, "[FILE]")

    report = command("report", "handover:report", "rebuild the reports from stored results", ["folder"])
    report.add_argument("--pdf", action="store_true", help="add report.pdf")
    report.add_argument("--since", metavar="OLD", help="add the re-test: what became of the findings in this folder")
    report.add_argument("--profile", metavar="FILE", help="take the PDF's cover from this profile's [report] table")
    extract = command("extract", "extract:extract", "make a ticket, a capture and a script of one finding", ["folder"])
    extract.add_argument("id", metavar="ID", help="a requirement or a scenario that has a finding")
    extract.add_argument("--out", required=True, metavar="DIR", help="a new folder for the files")
    extract.add_argument("--role", default="", help="whose finding, in a result of several roles")
    command("diff", "stored:diff", "show regressions and fixes from the first result to the second", ["old", "new"])
    baseline = command("baseline", "stored:baseline", "print a baseline for a run's findings", ["folder"])
    baseline.add_argument("--reason", default="", metavar="TEXT", help="why they are waived")
    baseline.add_argument("--expires", metavar="YYYY-MM-DD", help="the last day on which the entries hold")
    baseline.add_argument("--write", metavar="FILE", help="replace this file, whole or not at all, and print nothing")
    sign = command("sign", "handover:sign", "sign a result folder's manifest with an OpenSSH key", ["folder"])
    sign.add_argument("--key", required=True, metavar="FILE", help="a private key, or a public one that ssh-agent has")
    verify = command("verify", "handover:verify", "check a result folder's manifest and signature", ["folder"])
    verify.add_argument("--signer", metavar="FILE", help="who must have signed: a public key or allowed-signers file")

    # Subparsers cannot take positionals on both sides of a flag, so what is left over is sorted out here.
    arguments, rest = parser.parse_known_args(argv)
    flags = [word.partition("=")[0] for word in rest if word.startswith("-")]  # a value may be a password
    if rest and (flags or not hasattr(arguments, "clauses")):
        parser.error(f"unrecognized arguments: {' '.join(flags or rest)}")
    if rest:
        arguments.clauses += rest
    return arguments
