"""Commands for those who work on gtpspec. They are not installed."""
