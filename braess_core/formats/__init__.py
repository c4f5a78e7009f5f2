"""Reading and writing networks and scenarios."""

from .network_dict import network_from_dict, network_to_dict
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
    "link_table_csv",
    "network_from_dict",
    "network_to_dict",
    "scenario_from_dict",
    "scenario_to_dict",
]
