"""How long a whole catalogue takes. A number after the command repeats each run so many times."""
import json
import resource
import statistics
import subprocess
import sys
import time

CLIENTS = {"jxtp": [sys.executable, "-B", "examples/certify/jxtp/adapter.py"],
           "fix": ["build/quickfix/quickfix_trader"]}
TARGET_SECONDS = 60


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(protocol: str, runs: int) -> bool:
    """Returns whether each run has passed every case within the target."""
    seconds, failures, cases = [], 0, 0
    busy = processor_seconds()
    for _ in range(runs):
        start = time.perf_counter()
        result = subprocess.run(
            ["build/jxtp", "certify", "--json", "--protocol", protocol, "--", *CLIENTS[protocol]],
            stdout=subprocess.PIPE, check=False)
        seconds.append(time.perf_counter() - start)
        failures += result.returncode != 0
        outcomes = json.loads(result.stdout)["cases"]
        cases = len(outcomes)
        for each in outcomes:
            if each["status"] != "passed":
                print(json.dumps(each), file=sys.stderr)
    print(f"certify {protocol:4} {cases} cases: {statistics.median(seconds):.1f} s, at most "
          f"{max(seconds):.1f}; {(processor_seconds() - busy) / runs:.1f} s of processor time; "
          f"{runs - failures} of {runs} runs passed", flush=True)
    return failures == 0 and max(seconds) < TARGET_SECONDS


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 3
    sys.exit(0 if all([measure(protocol, count) for protocol in CLIENTS]) else 1)
