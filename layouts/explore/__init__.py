"""Explore: edit the network and see what happens."""
