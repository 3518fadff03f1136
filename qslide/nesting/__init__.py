"""A search whose test is another search. docs/nested-search.md derives it."""
