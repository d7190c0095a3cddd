"""From one run to the next: keys, what changed, and the places of new vertices."""
