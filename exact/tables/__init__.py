"""Tables of answers: many cells, computed in parallel and saved as a supplement to a paper."""
