"""One module for each command. Each imports the mathematics inside its function, so that help is quick."""
