"""The HTML page and the Matplotlib figures."""
