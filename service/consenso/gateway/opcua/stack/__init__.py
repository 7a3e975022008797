"""asyncua's server, with its defaults closed and its gaps filled.

All use of asyncua's internals is in this package, and `assembly` puts the parts together. A request
first meets `connections`, which checks its session and its size before anything is decoded. A long
one is served in `turns`, so that subscribers do not wait for it. Each of the `sessions` knows its
user and has its own `subscriptions`. They all read the `space`, which makes an attribute only when
it is asked for.
"""
