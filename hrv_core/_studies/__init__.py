"""The five papers, declared on top of the analyses."""
