"""What the entry points share. Nothing here imports torch, so that ``--help`` answers at once."""
