"""The conservation practices, their combinations and their costs."""
