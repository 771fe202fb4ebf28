"""gtpspec send."""

import argparse
from functools import partial

from gtpspec import sut_adapters
from gtpspec.config.flags import destination, settings_from
from gtpspec.core.addresses import show_endpoint
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.frame import Frame
from gtpspec.errors import NodeError
from gtpspec.reports import self_test
from gtpspec.runner import sweep
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.passwords import secrets_of
from gtpspec.runner.suite import load_suite
from gtpspec.send import order, tree
from gtpspec.send.sender import Sender
from gtpspec.tester.tester import Tester
from gtpspec.text import counted, printable, warn


def send(arguments: argparse.Namespace) -> int:
    settings = settings_from(vars(arguments))
    for key in ("out", "baseline", "strict", "workers"):
        if getattr(arguments, destination(key)) is not None:
            warn(f"--{key} has no effect here: send gives no verdict, and writes no files")
    campaign = Campaign(settings, sweep.without_outlines(load_suite(settings.features)))
    tester = campaign.tester
    wanted = order.read(arguments.message, arguments.set, arguments.omit, tester.settings)
    if sut_adapters.name_for(settings) == self_test.ADAPTER:
        print("No node is named, so gtpspec's own reference answers. Name yours with --host.\n")
    sender = Sender(campaign, wanted, partial(_show_sent, tester), partial(_show_answers, tester))
    try:
        sender.carry_out()
    finally:
        if tester.contexts_left:
            warn(f"the node may still have {counted(tester.contexts_left, 'session')}: it confirmed no deletion")
    return 0 if sender.is_answered else NodeError.exit_status


def _show_sent(tester: Tester, exchange: Exchange) -> None:
    _show(tester, "Sent", exchange.frame)


def _show_answers(tester: Tester, exchange: Exchange, answers: list[Packet]) -> None:
    for frame in {packet.frame.number: packet.frame for packet in answers}.values():
        print()
        _show(tester, f"Received after {(frame.time - exchange.started) * 1000:.1f} ms", frame)
    if not answers:
        is_owed = exchange.message.response_type or exchange.is_traffic
        remark = "--reply-wait sets that time" if is_owed else "this message calls for none"
        print(f"\nNo answer within {tester.settings.reply_wait:g} s; {remark}.")
    if trouble := tester.adapter.trouble():
        print(printable(f"The node is down: {trouble}"))


def _show(tester: Tester, what: str, frame: Frame) -> None:
    way = f"{show_endpoint(frame.source)} -> {show_endpoint(frame.destination)}"
    lines = [f"{what}, {way}, {counted(frame.size, 'octet')}", *tree.lines(secrets_of(tester).frame(frame))]
    print("\n".join(map(printable, lines)), flush=True)
