"""PFCP (TS 29.244), as far as a UPF's tunnels need it. It is not judged."""
