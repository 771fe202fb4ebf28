"""What a run lets go of is freed at once, since the garbage collector hardly runs."""

from gtpspec.config.settings import Settings, parse
from gtpspec.core.exchange import Exchange
from gtpspec.runner.campaign import Campaign
from gtpspec.tester import pruning
from tests.support import catalogue


def test_the_settled_exchanges_of_an_emptied_log_are_in_no_cycle_but_for_the_last_probes():
    run = Campaign(Settings().changed(parse({"clauses": ["29.060/7.3.5"]}, "test")), catalogue())
    run.carry_out()
    settled: set[Exchange] = set()
    for _, log in run.runner.attempts.logs:
        settled |= pruning.empty(log)
    run.tester.lower.transactions.forget(settled)
    probes = {exchange for exchange in settled if exchange.is_probe}
    assert set() < probes < settled
    assert {reply.exchange for exchange in settled for reply in exchange.replies} == {None, *probes}
