#!/usr/bin/env python3
"""An exchange's own logic in a few lines: fill small orders, and reject large ones.

    python3 desk.py [HOST:PORT]     # needs the jxtp package: pip install ./tools/python
"""
import sys

from jxtp import Api, ApiError

HOST, _, PORT = (sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7780").rpartition(":")
LARGEST = 1_000_000

api = Api(HOST, int(PORT))
events = api.stream("order")
api.add_rule("hold", name="desk.py decides")
print("The desk is open.", flush=True)

for event in events:
    if not (order := event["data"]).get("held"):
        continue
    which = {"account": order["account"], "order": order["order"]}
    try:
        if abs(order["amount"]) > LARGEST:
            api.desk("reject", **which, code=12, reason=f"more than {LARGEST}")
        else:
            api.desk("fill", **which)
    except ApiError as refusal:  # as when the client has cancelled meanwhile
        print(refusal, flush=True)
