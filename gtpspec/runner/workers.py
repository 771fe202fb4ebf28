"""Where a worker process starts."""

import json

from gtpspec.adapter import Adapter
from gtpspec.config.settings import Settings, parse
from gtpspec.config.subscribers import Subscriber
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.identities import Identities, Share
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.concurrent.shares import WorkersShare
from gtpspec.runner.frontend import Frontend
from gtpspec.tester.facts import NodeFacts


def settings_of(order: str) -> Settings:
    return Settings().changed(parse(json.loads(order)["profile"], "the controller"))


def first_pass(order: str, catalogue: Catalogue, frontend: Frontend) -> str:
    """Carry out one of the orders that `Frontend.run_workers` was given."""
    settings, told = settings_of(order), json.loads(order)
    ids = Identities(settings, Share(*told["share"]), [Subscriber(*fields) for fields in told["subscribers"]])
    campaign = Campaign(settings, catalogue, frontend, Adapter, ids=ids)
    campaign.tester.facts = NodeFacts.from_json(told["facts"])
    for kind, seconds in told["rtt"]:
        campaign.tester.lower.rtt.measured(kind, seconds)
    scenarios = [campaign.catalogue.scenarios[name] for name in told["scenarios"]]
    return campaign.run_share(WorkersShare(scenarios, set(told["held_imsis"])))
