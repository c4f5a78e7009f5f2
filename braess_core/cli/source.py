"""Opening the NETWORK argument."""

import argparse
from typing import Any

from ..catalogue import entry_named, open_network
from ..scenario import Scenario


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help="a catalogue name")


def open_source(options: argparse.Namespace, settings: dict[str, Any]) -> Scenario:
    """The scenario that NETWORK names. A generator's parameters are taken out of `settings`."""
    names = [parameter.name for parameter in entry_named(options.network).parameters]
    return Scenario(open_network(options.network, **{name: settings.pop(name) for name in names if name in settings}))
