import gzip

import pytest

import korselt


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "table").write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / "table"

    return write


def test_tables_are_read_as_the_command_reads_them(table):
    path = table(gzip.compress(b"n,factors\n561,3 11 17\n2^200,\n"))
    assert list(korselt.read_table(str(path))) == [561, 2**200]
    assert list(korselt.read_table(path, with_factors=True)) == [(561, (3, 11, 17)), (2**200, ())]
    assert list(korselt.read_table(table("1,105\n"), layout="single")) == [1105]
    assert list(korselt.read_table(table("a,b\n5,6\n"), column="b")) == [6]
    with pytest.warns(UserWarning, match="line 1 is skipped as a title"):
        assert list(korselt.read_table(table("Table 1\n561\n"))) == [561]


def test_a_bad_row_is_an_error_after_the_good_ones(table, tmp_path):
    rows = korselt.read_table(table("561\n1105\n4.8E+15\n1729\n"))
    assert [next(rows), next(rows)] == [561, 1105]
    with pytest.raises(ValueError, match="table: line 3"):
        next(rows)
    with pytest.raises(RuntimeError, match="incomplete"):
        next(rows)
    with pytest.raises(ValueError, match="--layout"):
        korselt.read_table(table("1,105\n"))
    with pytest.raises(FileNotFoundError, match="absent"):
        korselt.read_table(tmp_path / "absent")


def test_verify_names_each_fault(table):
    path = table("561 3 11 17\n1729 7 247\n")
    assert [finding.line for finding in korselt.verify("carmichael", path).findings] == [2]
    outcome = korselt.verify("carmichael", path, complete=True)
    assert not outcome and (outcome.entries, outcome.factored) == (2, 2)
    assert outcome.searched == range(561, 1730)
    assert outcome.findings[1] == korselt.Finding("fault", None, 1105, "1105 is missing")
    assert str(outcome.findings[0]).startswith("line 2: 1729 has the wrong factors")

    path = table("1105\n1729\n")
    assert korselt.verify("carmichael", path, complete=True)
    assert korselt.verify("carmichael", path, start=600, stop=2000)
    assert not korselt.verify("carmichael", path, stop=2000)
    assert not korselt.verify("carmichael", path, min_prime=7)


def test_verify_passes_no_doubt_for_a_plain_yes(table):
    with pytest.raises(ValueError, match="holds no numbers"):
        korselt.verify("carmichael", table("# nothing\n"))
    assert not korselt.verify("squarefree", table(str((2**521 - 1) * (2**607 - 1))), effort=0)
    with pytest.warns(korselt.ProbableWarning):
        assert korselt.verify("squarefree", table("2^127-1"))
