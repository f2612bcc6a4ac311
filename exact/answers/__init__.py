"""The questions that users ask. Every answer passes the checker before it is returned."""
