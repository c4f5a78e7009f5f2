"""Find: scan every candidate edit."""
