"""The Gaussian channel, put between a better and a worse finite channel."""
