"""The functions of the public API. docs/api.md introduces them."""
