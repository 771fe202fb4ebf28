"""The tables of TS 29.060: each type of IE, and the IEs of each message outside MBMS."""

from pathlib import Path

from gtpspec.protocols.shared.table_files import read_codings, read_messages

CODINGS = read_codings(Path(__file__).with_name("codings.table"))
MESSAGES = read_messages(Path(__file__).with_name("messages.table"), CODINGS)
GGSN_UPDATE = read_messages(Path(__file__).with_name("ggsn_update.table"), CODINGS)
TABLES = (*MESSAGES.values(), *GGSN_UPDATE.values())
