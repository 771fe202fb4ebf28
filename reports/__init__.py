"""Report writers. Each is a function of result.json and the evidence."""
