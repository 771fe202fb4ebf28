"""The pytest plugin. It has no entry point, so installing gtpspec changes no other project's runs."""
