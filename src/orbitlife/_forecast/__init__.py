"""A forecast, in the order of `pipeline`: inputs → state → environment → flights → results."""
