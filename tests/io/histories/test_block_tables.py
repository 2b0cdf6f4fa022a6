import pytest

from wlfem.errors import InputError
from wlfem.io.histories.read import read_blocks


@pytest.mark.parametrize(
    "text",
    [
        "amplitude,mean,cycles\n3000,1000,10\n1000,3000,2e4\n",
        "Range [kN],Mean,Count\n6,1,10\n2,3,20000\n0.5,0,0\n",
        "F min,F max,N\n-2000,4000,10\n2000,4000,20000\n",
        "Min,Max,n\nkN,kN,-\n-2,4,10\n\n2,4,20000\n",
        "Fa [kN],Fm [N],Cycles [10^3]\n3,1000,0.01\n1,3000,20\n",
        "Fa [kN],Fm [N],kcycles [10^3]\n3,1000,0.01\n1,3000,20\n",
        "Max load [kN],Load ratio,Reversals [reversals]\n4,-0.5,20\n4,0.5,40000\n",
        "Force amplitude (kN),R,Number of cycles\n3,-0.5,10\n1,0.5,20000\n",
        "Max load [kN],Load ratio,Reversals\n4,-0.5,20\n4,0.5,40000\n",
        "Kollektiv\nStufe;Oberlast [kN];Unterlast [kN];Lastwechsel\n1;4,0;-2;10\n2;4;2;20.000\n",
        "Event,Amplitude,Mean,Cycles\nMax load,3000,1000,10\nA b,1e3,3e3,2e4\nTotal,,,20010\n",
        "amplitude,range,mean,cycles,cumulative cycles\n3e3,6e3,1e3,10,10\n1e3,2e3,3e3,2e4,20010\n",
        "Amplitude [kN]  Mean [kN]  Cycles\n3  1  10\n1  3  20000\n",
    ],
)
def test_blocks_are_read_in_the_usual_spellings(saved, text):
    read = read_blocks(saved(text), "N")
    assert read.amplitudes == pytest.approx([3000, 1000])
    assert read.means == pytest.approx([1000, 3000])
    assert read.counts == pytest.approx([10, 20000])
    assert read.warnings == []


def test_the_summary_says_what_was_assumed(saved):
    read = read_blocks(saved("range,cycles\n500,100\n"), "N*mm")
    assert (read.amplitudes.tolist(), read.means.tolist()) == ([250], [0])
    assert "N·mm (assumed)" in read.summary
    assert "mean 0 (assumed)" in read.summary


def test_a_column_that_is_not_understood_gets_a_warning(saved):
    [warning] = read_blocks(saved("amplitude,preload,cycles\n5,1,10\n"), "N").warnings
    assert "'preload'" in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("amplitude,cumulative cycles\n3,10\n1,110\n", "cumulative counts"),
        ("amplitude,cycles (cum.)\n3,10\n1,110\n", "cumulative counts"),
        ("amplitude,cycles\nkN,cumulative\n3,10\n1,110\n", "cumulative"),
        ("Amplitude;Summenhäufigkeit\n3;10\n1;110\n", "cumulative counts"),
        ("amplitude,cycles [%]\n3,10\n1,90\n", "unknown unit '%'"),
        ("amplitude,cycles to failure\n3,10\n1,90\n", "no column of cycles"),
        ("amplitude,n,N\n3,10,50\n1,90,900\n", "both 'n' and 'N'"),
        ("range (half) [kN],cycles\n3,10\n", "no column for the amplitude"),
        ("load,cycles\n3,10\n1,90\n", "no column for the amplitude"),
        ("3.5,10\n1.5,90\n", "no headings"),
        ("amplitude,cycles\n3,10\n1,-90\n", "line 3: the number of cycles"),
        ("min,max,cycles\n3,1,10\n", "line 2: the amplitude is negative"),
        ("amplitude,R,cycles\n3,1,10\n", "line 2: this ratio"),
        ("amplitude,range,cycles\n3,3,10\n", "line 2: the range does not agree"),
        ("amplitude,mean,R,cycles\n3,0,0.1,10\n", "line 2: the ratio R does not agree"),
        ("amplitude,mean,cycles\n3,,10\n2,1,5\n1,1,5\n", "line 2: 'mean' is empty"),
        ("name,amplitude,cycles\na,3,10\nb,2,10\nrough road,x,10\n", "line 4: 'x'"),
        ("name,amplitude,cycles\nrough road,x,10\na,3,10\nb,2,10\n", "line 2: 'x'"),
        ("block,amplitude,cycles\n1,NaN,10\n2,2.5,10\n3,1,10\n", "line 2: 'NaN'"),
        ("amplitude;cycles\n3;10.000\n", "line 2: '10.000'.*thousands"),
        ("amplitude [MPa],cycles\n3,10\n", "is a stress"),
        ("amplitude,cycles\n0,10\n", "no block"),
        pytest.param("amplitude,cycles\n" + "1,1\n" * 100_001, "100,000 blocks", id="long"),
    ],
)
def test_a_doubtful_table_of_blocks_is_refused(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_blocks(saved(text), "N")


def test_an_overruled_unit_is_a_warning_in_any_column(saved):
    read = read_blocks(saved("amplitude [kN],mean [t],cycles\n5,1,10\n"), "N", unit="kN")
    assert any("'t'" in warning for warning in read.warnings)
