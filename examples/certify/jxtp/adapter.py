"""All that `jxtp certify` needs around a client: jxtp certify -- python3 adapter.py

It needs the jxtp package: pip install ./tools/python
"""
from __future__ import annotations

from decimal import Decimal
from socket import socket

from jxtp.certify import Adapter, Report
from trader import Trader


class TraderAdapter(Adapter):
    def __init__(self) -> None:
        super().__init__()
        self.trader = Trader(self.case.host, self.case.port, self.case.account, self.case.secret)

    def on_order(self, ref: str, instrument: str, amount: Decimal, price: Decimal | None, mode: str,
                 expiration: int | None) -> None:
        self.trader.place(ref, instrument, amount, price, mode, expiration)

    def on_amend(self, ref: str, amount: Decimal | None, price: Decimal | None) -> None:
        self.trader.amend(ref, amount, price)

    def on_cancel(self, ref: str) -> None:
        self.trader.cancel(ref)

    def report(self) -> Report:
        return {"positions": self.trader.positions,
                "orders": {ref: {"open": order.is_open, "filled": order.filled, "left": order.left}
                           for ref, order in self.trader.orders.items()}}

    def sockets(self) -> list[socket]:
        return self.trader.sockets()

    def poll(self) -> None:
        self.trader.work()


if __name__ == "__main__":
    TraderAdapter().run()
