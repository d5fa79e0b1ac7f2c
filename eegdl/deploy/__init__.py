"""Use a saved model outside its run: embed recordings, and export it."""
