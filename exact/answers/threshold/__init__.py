"""The question `threshold`. It asks other questions many times, so it has searches of its own."""
