"""Lower bounds and their certificates.

The code here suggests prices, weights and splits. Whether they prove a bound is decided by the
checker's own arguments, so a certificate is one that `verify` accepts, within its caps.
"""
