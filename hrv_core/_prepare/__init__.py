"""From a recording to the window that is measured."""
