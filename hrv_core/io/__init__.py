"""Files and PhysioNet to recordings; tables to groups and outcomes. All of it is private."""
