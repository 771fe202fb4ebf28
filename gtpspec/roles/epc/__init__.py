"""The parts that the roles pgw and sgw are put together from."""
