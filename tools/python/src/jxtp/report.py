"""What an exchange has seen lately, as text for a failed test."""
from __future__ import annotations

from .errors import Error
from .exchange import Exchange, PrivateExchange
from .values import Message, printable

LAST_MESSAGES = 20
LAST_FINDINGS = 20
LAST_LOG_LINES = 10
LONGEST_LINE = 600


def describe(exchange: Exchange) -> str:
    try:
        lines = _messages(exchange) + _findings(exchange)
    except (Error, OSError) as error:
        lines = [f"The exchange cannot be asked: {error}"]
    if isinstance(exchange, PrivateExchange):
        lines += _process(exchange)
    return "\n".join(printable(line[:LONGEST_LINE]) + "..." * (len(line) > LONGEST_LINE)
                     for line in lines)


def _messages(exchange: Exchange) -> list[str]:
    messages = exchange.messages(last=LAST_MESSAGES, skip_types="quote,tape,beat")
    if not messages:
        return ["No messages."]
    return ["The last messages, without market data and beats (> is from the client):",
            *map(_message_line, messages)]


def _message_line(message: Message) -> str:
    arrow = ">" if message["direction"] == "in" else "<"
    rule = f"[rule {message['rule']}: {message.get('action')}] " if "rule" in message else ""
    return f"  {_sender(message)} {arrow} {rule}{message['text'].rstrip()}"


def _findings(exchange: Exchange) -> list[str]:
    findings = exchange.findings(severity="all")
    if not findings:
        return ["No findings."]
    shown = findings[-LAST_FINDINGS:]
    heading = "Findings:" if shown == findings else f"The last of {len(findings)} findings:"
    return [heading, *(f"  {_sender(each)} {each['severity']} {each['kind']}: {each['description']}"
                       for each in shown)]


def _sender(entry: Message) -> str:
    return f"#{entry['session']} {entry.get('account', '-')}"


def _process(exchange: PrivateExchange) -> list[str]:
    status = exchange.server.process.poll()
    lines = [] if status is None else [f"The server has ended with status {status}."]
    log = exchange.server.read_log().splitlines()[-LAST_LOG_LINES:]
    return lines + (["The server's log:", *(f"  {line}" for line in log)] if log else [])
