"""The public functions and classes: a thin layer that checks input and calls the packages below."""
