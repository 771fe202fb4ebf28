pytest_plugins = ["gtpspec.plugin.hooks"]
