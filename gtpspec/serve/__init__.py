"""What `gtpspec serve` puts around a reference node: a log, and a verdict on its peers."""
