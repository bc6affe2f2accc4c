"""One curve that takes in the doubt about the shape."""
