"""Tests and models on arrays of values. An undefined value is NaN, and never enters one."""
