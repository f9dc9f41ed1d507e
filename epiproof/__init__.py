"""The command line and all presentation. It holds no mathematics."""
