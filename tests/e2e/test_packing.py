"""Files that are compressed, or lie in an archive."""
import bz2
import gzip
import io
import lzma
import subprocess
import tarfile
import zipfile

import pytest

from harness import BINARY, PATIENCE, run

# Long enough for several pieces, packed or not.
PRICES = [(1000 + n * n % 977, 2000 + n * n % 991) for n in range(20_000)]
TEXT = ("time,bid,ask\n" + "".join(f"2021-03-15,{bid},{ask}\n" for bid, ask in PRICES)).encode()
ROWS = [f"2021-03-15T00:00:00.000Z,{bid},{ask},," for bid, ask in PRICES]


def zstd(data):
    """A frame of blocks that are not compressed, as Python has no module for it."""
    blocks = [data[at:at + 50_000] for at in range(0, len(data), 50_000)]
    return b"\x28\xb5\x2f\xfd\x00\x58" + b"".join(
        (len(block) << 3 | (block is blocks[-1])).to_bytes(3, "little") + block for block in blocks)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def tarred(members):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


def with_a_wrong_digit(packed):
    assert b",1001,2001\n" in packed
    return packed.replace(b",1001,2001\n", b",1007,2001\n", 1)


REPORTED = zipped({"report.txt": b"Gap of 61s found", "März/": b"", "März/Kurse für EUR.csv": TEXT,
                   "__MACOSX/._t.csv": b"\0\5\26\7"})
PACKED = {
    "zstd": zstd(TEXT),
    "two zstd frames": zstd(TEXT[:77]) + zstd(TEXT[77:]),
    "xz": lzma.compress(TEXT),
    "bzip2": bz2.compress(TEXT),
    "zip": zipped({"t.csv": TEXT}),
    "zip with a report": REPORTED,
    "zip with notes": zipped({"ReadMe.txt": b"Hello", "t.txt": TEXT}),
    "zstd in zip": zipped({"metadata.json": b"{}", "t.csv.zst": zstd(TEXT)}, zipfile.ZIP_STORED),
    "utf-16 in zip": zipped({"t.csv": TEXT.decode().encode("utf-16")}),
    "tar": tarred({"t.csv": TEXT}),
    "tar in gzip": gzip.compress(tarred({"README": b"Hello", "t.csv": TEXT})),
}
REFUSED = {
    "two files": (zipped({"a.csv": TEXT, "b.csv": TEXT}), 'several files, such as "a.csv" and'),
    "two in a stream": (gzip.compress(tarred({"a.csv": TEXT, "b.csv": TEXT})), "several files"),
    "only a folder": (zipped({"a/": b""}), "holds no file"),
    "spreadsheet": (zipped({"[Content_Types].xml": b"<a/>", "xl/workbook.xml": b"<a/>"}),
                    "spreadsheet; save it as CSV"),
    "cut zip": (PACKED["zip"][:-2000], "zip data is damaged or cut short"),
    "cut zstd": (PACKED["zstd"][:-5], "zstd data is damaged or cut short"),
    "cut xz": (PACKED["xz"][:-5], "xz data is damaged or cut short"),
    "damaged zip": (with_a_wrong_digit(zipped({"t.csv": TEXT}, zipfile.ZIP_STORED)), "damaged"),
    "damaged gzip": (with_a_wrong_digit(gzip.compress(TEXT, 0)), "damaged"),
    "damaged tar in gzip": (with_a_wrong_digit(gzip.compress(tarred({"t.csv": TEXT}), 0)),
                            "damaged"),
    "endless": (zstd(lzma.compress(zstd(gzip.compress(zstd(TEXT))))), "over and over"),
}


@pytest.mark.parametrize("way", PACKED)
def test_a_packed_file_reads_like_a_plain_one(tmp_path, way):
    (tmp_path / "t").write_bytes(PACKED[way])
    result = run("ticks", tmp_path / "t")
    assert (result.returncode, result.stdout.splitlines()[1:]) == (0, ROWS), result.stderr


@pytest.mark.parametrize("fault", REFUSED)
def test_a_packed_file_that_cannot_be_trusted_says_why(tmp_path, fault):
    content, cause = REFUSED[fault]
    (tmp_path / "t").write_bytes(content)
    result = run("ticks", tmp_path / "t")
    assert result.returncode == 1 and cause in result.stderr


def through_a_pipe(command, content):
    return subprocess.run([BINARY, command, "-"], input=content, capture_output=True,
                          timeout=PATIENCE, check=True)


def test_an_archive_may_come_through_a_pipe_and_its_member_is_named():
    result = through_a_pipe("ticks", REPORTED)
    assert result.stdout.decode().splitlines()[1:] == ROWS
    assert 'UTF-8 in zip as "März/Kurse für EUR.csv"' in result.stderr.decode()


def test_a_log_may_be_packed_too():
    log = b"8=FIX.4.2\x019=5\x0135=0\x0110=161\x01\n"
    for packed in zstd(log), zipped({"fix.log": log}):
        assert b"Heartbeat" in through_a_pipe("decode", packed).stdout
