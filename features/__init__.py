"""The standards as Gherkin, one file a clause."""
