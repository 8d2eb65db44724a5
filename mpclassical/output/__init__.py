"""What the library shows and writes: digits, progress bars, whole files and pictures. Internal."""
