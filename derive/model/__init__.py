"""Files and expressions in, one immutable Model out."""
