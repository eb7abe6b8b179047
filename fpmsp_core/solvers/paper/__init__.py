"""The paper's methods: LPT and the GA."""
