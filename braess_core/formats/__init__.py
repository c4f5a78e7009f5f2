"""Reading and writing networks and scenarios."""

from .export import export_network, template
from .network_dict import network_from_dict, network_to_dict
from .networkx_graph import from_networkx, to_networkx
from .opening import read_files
from .pandapower_net import from_pandapower
from .paths import read_network, read_scenario, write_network, write_scenario
from .reading import MAX_FILE_BYTES, READ_OPTIONS, ROLES, Reading, TablePreview
from .results import cascade_log_csv, link_table_csv
from .scenario_file import scenario_from_dict, scenario_to_dict
from .share import decode_share, encode_share

__all__ = [
    "MAX_FILE_BYTES",
    "READ_OPTIONS",
    "ROLES",
    "Reading",
    "TablePreview",
    "cascade_log_csv",
    "decode_share",
    "encode_share",
    "export_network",
    "from_networkx",
    "from_pandapower",
    "link_table_csv",
    "network_from_dict",
    "network_to_dict",
    "read_files",
    "read_network",
    "read_scenario",
    "scenario_from_dict",
    "scenario_to_dict",
    "template",
    "to_networkx",
    "write_network",
    "write_scenario",
]
