"""Users' methods: a function to call, or answers that were computed elsewhere."""
