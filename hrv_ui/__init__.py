"""What the pages share. All of it is private."""
