"""What the questions share: reading a request, choosing a route, and writing a certificate."""
