"""Stimuli: valid messages with one thing changed, built with scapy."""
