"""Numbers as the code under test holds and prints them."""
