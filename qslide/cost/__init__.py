"""Expected costs from formulas. Every figure from here is labelled modelled."""
