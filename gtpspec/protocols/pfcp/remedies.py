"""A remedy for each cause of TS 29.244 8.2.1 that refuses an association or a first session."""

from gtpspec.protocols.shared.remedies import SEE_LOG, TRY_LATER, Remedy

REMEDIES = {
    64: Remedy(
        "The UPF gives no reason",
        "Allow the tester as an SMF, and set --apn to its network instance and --ue-pool to its range",
    ),
    66: Remedy("The UPF misses a mandatory IE", "Set --release to the UPF's own"),
    67: Remedy("The UPF misses a conditional IE", "Set --release to the UPF's own, and --apn to its network instance"),
    68: Remedy(
        "The UPF expects another length, as Apply Action grew in Release 16",
        "Set --release to the UPF's own, or request.apply-action-octets",
    ),
    69: Remedy(
        "The UPF objects to a value, such as the network instance '{apn}' or an address in {ue_pool}",
        "Set --apn and --ue-pool to what it serves, and --release to its own",
    ),
    71: Remedy(
        "The UPF does not take the F-TEID in the way that its features announced",
        "Have it allocate F-TEIDs itself, or set --user-host to its N3 address",
    ),
    72: Remedy(
        "The UPF has no association with the tester",
        "Allow the tester's address as an SMF, or set --local to one that is allowed",
    ),
    73: Remedy(
        "The UPF could not install rules for the network instance '{apn}' and an address in {ue_pool}",
        "Set --apn and --ue-pool to what it serves, and --user-host to its N3 address",
    ),
    74: Remedy("The UPF is congested", TRY_LATER),
    75: Remedy("The UPF is short of resources", f"{TRY_LATER}; check that it serves --ue-pool {{ue_pool}}"),
    76: Remedy("The UPF does not offer what was asked for", "Set --apn to its network instance, and check --release"),
    77: Remedy("Something failed inside the UPF", f"{SEE_LOG}. Check --apn and --ue-pool"),
    78: Remedy("The UPF sends the tester to another one", "Set --host to that one"),
    79: Remedy("The UPF has no address left", "Free some sessions on the node, or set --ue-pool to another range"),
}
