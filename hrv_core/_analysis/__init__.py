"""A cohort and settings to the results that the pages show, each with the sentence that reads it."""
