"""A forecast, in the order of `pipeline`: inputs → state → futures → flights → results."""
