"""An analysis as a JSON document, and that document on the terminal."""
