"""Correct clients pass the whole catalogue, and each planted bug fails with its own cause."""
import json
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from certifying import EXAMPLES, TRADERS, outcomes, trader
from harness import ROOT, SEED

sys.path.append(str(TRADERS))

# By switch: a case that it fails, the cause's code, and words of the cause.
COMMON = {
    "sells_add": ("flow-sell", "wrong_sign", "wrong sign"),
    "float_position": ("flow-fractional-lots", "rounding", "floating point"),
    "whole_lots": ("flow-fractional-lots", "rounding", "too few decimals"),
    "float_price": ("flow-amend", "off_grid", "10.039999999999999"),
    "amend_is_final": ("refused-amend", "assumed_amended", "refused"),
    "refusal_ends_order": ("refused-amend", "closed_by_refusal", "refusal"),
    "ignores_expiry": ("race-cancel-meets-expiry", "expiry_ignored", "expiry"),
    "ignores_restatement": ("restated-lower", "restatement_ignored", "restatement"),
    "ignores_busts": ("bust", "bust_ignored", "bust"),
    "drops_late_fills": ("late-fill", "late_fill_ignored", "late fill"),
    "drops_early_fills": ("overtaken-ack", "early_fill_ignored", "before its order's ack"),
    "no_reassembly": ("split-fill", "exited", "status 1"),
    "crashes_on_garbage": ("garbled-fill", "exited", "status 1"),
    "resends_with_new_id": ("lost-ack", "order_sent_twice", "under a new id"),
    "timeout_means_rejected": ("lost-ack", "assumed_dead", "still working"),
    "ignores_gaps": ("lost-last-fill", "gap_ignored", "was lost"),
    "never_reconnects": ("disconnect-idle", "not_reconnected", "did not reconnect"),
    "ids_restart": ("disconnect-idle", "reused_id", "used before"),
    "drops_offline_orders": ("restart-slow", "lost_order", "never reached"),
    "waits_forever": ("unanswered-order", "lost_order", "must ask for it"),
    "forgets_lost_cancel": ("unanswered-cancel", "assumed_cancelled", "never carried out"),
}
CAUSES = {"jxtp": COMMON | {
    "one_message_per_read": ("flow-fills-on-arrival", "fill_missed", "in one read"),
    "repeats_seq": ("flow-cancel", "sequence_repeat", "number again"),
    "time_in_seconds": ("flow-buy", "time_unit", "in seconds"),
    "ioc_stays_open": ("flow-ioc-partial", "remainder_left_open", "IOC"),
    "ioc_assumed_full": ("flow-ioc-partial", "assumed_filled", "whole order"),
    "ignores_rejection": ("flow-ioc-unfilled", "rejection_ignored", "rejection"),
    "dedupes_by_terms": ("flow-small-fills", "look_alike_dropped", "taken for a repeat"),
    "cancel_is_final": ("refused-cancel", "assumed_cancelled", "refused"),
    "ignores_unsolicited_cancel": ("pending-amend-cancelled", "unsolicited_cancel_ignored",
                                   "unsolicited"),
    "counts_repeats": ("duplicate-fill", "copy_counted", "counted again"),
    "recounts_history": ("lost-fill", "resend_counted", "counted again when it was resent"),
    "catches_up_from_newest": ("lost-fill", "gap_ignored", "did not recover"),
    "late_ack_reopens": ("overtaken-ack-of-cancelled-order", "stale_report", "went backwards"),
    "no_status_refresh": ("lost-unsolicited-cancel", "gap_ignored", "end of the order"),
    "no_catch_up": ("away-fills", "missed_while_away", "disconnected"),
}, "fix": COMMON | {
    "one_message_per_read": ("joined-fills", "joined_messages", "in one read"),
    "short_checksum": ("flow-buy", "malformed", "CheckSum"),
    "books_cum_qty": ("flow-sell", "cumulative_as_fill", "running total"),
    "stale_orig_id": ("flow-amend-chain", "stale_id", "OrigClOrdID"),
    "ignores_rejection": ("flow-rejected", "rejection_ignored", "rejection"),
    "ignores_unsolicited_cancel": ("flow-ioc-partial", "remainder_left_open", "IOC"),
    "drops_fills_while_pending": ("pending-cancel-fills", "fill_in_race", "while a cancel"),
    "pending_cancel_is_final": ("pending-cancel-refused", "assumed_cancelled", "refused"),
    "correction_is_fill": ("correction-of-amount", "correction_as_fill", "another fill"),
    "counts_possdup": ("duplicate-fill", "copy_counted", "counted again"),
    "counts_repeated_exec_id": ("repeated-fill", "repeat_counted", "same id"),
    "trusts_last_report": ("overtaken-fill", "stale_report", "went backwards"),
    "drops_possdup": ("lost-last-fill", "resend_ignored", "it was resent"),
    "garbled_uses_number": ("garbled-fill", "gap_ignored", "garbled"),
    "ignores_gap_fill": ("gap-without-loss", "stuck_after_gap", "never got past"),
    "out_seq_restarts": ("disconnect-idle", "sequence_repeat", "ResetSeqNumFlag"),
    "skips_logon_gap": ("away-fills", "missed_while_away", "disconnected"),
    "resets_and_forgets": ("away-fills", "missed_while_away", "disconnected"),
    "gap_fill_overshoots": ("disconnect-at-logon", "sequence_repeat", "NewSeqNo"),
    "ignores_resend_request": ("session-resend-order", "resend_request_ignored", "ResendRequest"),
    "resend_makes_new_order": ("session-resend-order", "order_sent_twice", "carried out twice"),
    "no_orig_sending_time": ("session-resend-order", "malformed", "OrigSendingTime"),
    "no_possdup_flag": ("session-resend-everything", "sequence_repeat", "without PossDupFlag"),
    "ignores_checksum": ("garbled-amounts", "garbled_believed", "wrong CheckSum"),
    "no_heartbeats": ("session-idle", "no_heartbeat", "no heartbeats"),
    "ignores_test_request": ("session-test-request", "no_answer", "TestRequest"),
    "no_test_req_id": ("session-test-request", "no_answer", "112=are-you-there"),
}}
PLANTED = [(protocol, bug) for protocol in CAUSES for bug in CAUSES[protocol]]

# These leave the client's books right, or need more faults than one case has.
OTHERS = {"ignores_silence", "possdup_is_fatal", "accepts_low_seq", "three_faults"}


@pytest.fixture(scope="module")
def verdicts():
    """A failing case mostly waits, so they all run side by side."""
    with ThreadPoolExecutor(10) as pool:
        yield {(protocol, bug): pool.submit(
            outcomes, trader(protocol, bug), "--protocol", protocol, "--settle", 3,
            "--only", CAUSES[protocol][bug][0], status=1) for protocol, bug in PLANTED}


@pytest.mark.parametrize("protocol, bug", PLANTED)
def test_a_bug_fails_with_its_cause(verdicts, protocol, bug):
    [outcome] = verdicts[protocol, bug].result()
    _, code, words = CAUSES[protocol][bug]
    assert outcome["code"] == code and words in outcome["cause"], outcome


@pytest.mark.parametrize("protocol", CAUSES)
def test_every_bug_of_the_traders_is_tried(protocol):
    assert set(__import__(f"{protocol}_trader").BUGS) - OTHERS == set(CAUSES[protocol])


@pytest.mark.parametrize("protocol, least", [("jxtp", 30), ("fix", 60)])
def test_an_example_passes_everything(protocol, least):
    assert len(outcomes(EXAMPLES[protocol], "--protocol", protocol, status=0)) >= least


@pytest.mark.parametrize("protocol, styles", [
    ("jxtp", "cancel_and_new resends_same_id omits_left json_log"),
    ("jxtp", "gives_up reconnects_on_gap refuses_offline"),
    ("fix", "cancel_and_new resends_same_id gap_fills_orders"),
    ("fix", "gives_up reconnects_on_gap refuses_offline resets_on_logon")])
def test_other_ways_to_be_right_pass_too(protocol, styles):
    cases = outcomes(trader(protocol, *styles.split()), "--protocol", protocol, status=0)
    assert {each["status"] for each in cases} == {"passed"}


@pytest.mark.parametrize("flags", [
    ("--fix-version", "FIX.4.0"), ("--fix-version", "4.2"), ("--fix-version", "FIX.5.0SP2"),
    ("--dialect", "none")], ids=" ".join)
def test_other_versions_and_dialects(flags):
    only = "flow-amend-chain,pending-amend-fills,bust,correction-of-amount,lost-fill,away-fills"
    assert len(outcomes(trader("fix"), *flags, "--only", only, status=0)) == 6


def test_the_settings_give_the_account_and_the_dialect(tmp_path):
    text = (ROOT / "examples/dialect.toml").read_text()
    (tmp_path / "lax.toml").write_text(re.sub(r"^(require|dictionary) .*", "", text, flags=re.M))
    flags = "--protocol", "fix", "--only", "flow-amend-chain", "--config"
    outcomes(trader("fix"), *flags, tmp_path / "lax.toml", status=0)
    [outcome] = outcomes(trader("fix"), *flags, ROOT / "examples/dialect.toml", status=1)
    assert "5001" in outcome["cause"]


@pytest.mark.parametrize("protocol", CAUSES)
def test_what_is_only_unwise_is_a_warning(protocol):
    cases = outcomes(trader(protocol, "ignores_silence"), "--protocol", protocol,
                     "--only", "flow-halt,silence", status=0)
    assert [[warning.split(":")[0] for warning in each["warnings"]] for each in cases] == [
        ["order_in_halt"], ["silence_unnoticed"]]


@pytest.mark.parametrize("protocol", CAUSES)
def test_exploring_raises_no_false_alarm(protocol, tmp_path):
    print(f"JXTP_TEST_SEED={SEED}")
    cases = outcomes(EXAMPLES[protocol], "--protocol", protocol, "--explore", 16, "--seed", SEED,
                     status=0, cwd=tmp_path)
    assert len(cases) == 16 and list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("protocol", CAUSES)
def test_exploring_finds_and_shrinks_a_bug_that_needs_three_faults(protocol, tmp_path):
    print(f"JXTP_TEST_SEED={SEED}")
    flags = "--protocol", protocol, "--settle", 3
    faulty = trader(protocol, "three_faults")
    found = outcomes(faulty, *flags, "--explore", 200, "--seed", SEED, status=1, cwd=tmp_path)[-1]
    saved = tmp_path / found["file"]
    steps = [json.loads(line) for line in saved.read_text().splitlines()[2:]]
    assert 2 <= len(steps) == found["steps"] <= 6, steps
    assert outcomes(faulty, *flags, "--case", saved, status=1)[0]["differences"]
    outcomes(trader(protocol), *flags, "--case", saved, status=0)
