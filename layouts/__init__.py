"""The dashboard: Dash pages, and the server behind them. No physics lives here."""
