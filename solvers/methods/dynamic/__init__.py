"""The dynamic-programming machinery behind value and policy iteration."""
