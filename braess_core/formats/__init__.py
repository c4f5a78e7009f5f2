"""Reading and writing networks and scenarios."""
