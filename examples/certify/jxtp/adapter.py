"""All that `jxtp certify` needs around a client: jxtp certify -- python3 adapter.py"""
import json
import os
import select
import sys
from decimal import Decimal
from typing import Any

from trader import Trader


def report(trader: Trader) -> dict[str, object]:
    return {
        "positions": {symbol: f"{amount:f}" for symbol, amount in trader.positions.items()},
        "orders": {ref: {"open": order.is_open, "filled": f"{order.filled:f}",
                         "left": f"{order.left:f}"} for ref, order in trader.orders.items()}}


def obey(trader: Trader, line: dict[str, Any]) -> None:
    amount, price = (Decimal(line[key]) if key in line else None for key in ("amount", "price"))
    if line["do"] == "order":
        trader.place(line["ref"], line["instrument"], Decimal(line["amount"]), price, line["mode"],
                     line.get("expiration"))
    elif line["do"] == "amend":
        trader.amend(line["ref"], amount, price)
    elif line["do"] == "cancel":
        trader.cancel(line["ref"])
    elif line["do"] == "report":
        print(json.dumps(report(trader)), flush=True)


def main() -> None:
    trader = Trader((os.environ["JXTP_HOST"], int(os.environ["JXTP_PORT"])),
                    os.environ["JXTP_ACCOUNT"], os.environ["JXTP_SECRET"])
    unread = b""
    while True:
        readable = select.select([sys.stdin, *trader.sockets()], [], [], 0.05)[0]
        trader.work()
        if sys.stdin in readable:
            if not (more := os.read(sys.stdin.fileno(), 65536)):
                return
            *lines, unread = (unread + more).split(b"\n")
            for line in lines:
                obey(trader, json.loads(line))


if __name__ == "__main__":
    main()
