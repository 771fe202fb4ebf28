"""The tester as a peer on the network: sockets, pairing replies with stimuli, and the evidence."""
