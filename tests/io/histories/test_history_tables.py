import datetime
import re

import numpy as np
import openpyxl
import pytest

from wlfem.errors import InputError
from wlfem.io.histories.read import read_history

LOADS = [1.5, -2.25, 3.0, -0.5]
LBF = 4.4482216152605


def rows(times, separator=",", decimal="."):
    loads = (str(load).replace(".", decimal) for load in LOADS)
    return "".join(f"{time}{separator}{load}\n" for time, load in zip(times, loads, strict=True))


BARE = "1.5\n-2.25\n3\n-0.5\n"
TIMED = rows(["0.0", "0.1", "0.2", "0.3"])
GERMAN = rows(["0,0", "0,1", "0,2", "0,3"], ";", ",")


def long_table(count=30_000):
    """The lines of a table that is read in several pieces."""
    return ["time [s],force [N]", *(f"{i / 100:.2f},{i % 7 - 3}.25" for i in range(count))]


@pytest.mark.parametrize(
    ("text", "factor", "seconds"),
    [
        (BARE, 1, None),
        (BARE.strip(), 1, None),
        ("\n\n" + BARE + "\n\n", 1, None),
        ("kN\n" + BARE, 1e3, None),
        ("Road test 3\nForce\n[kN]\n" + BARE + "End of data\n", 1e3, None),
        ("Unit: kN\n" + BARE, 1e3, None),
        ("Force, kN\n" + BARE.replace(".", ","), 1e3, None),
        (BARE.replace(".", ","), 1, None),
        (TIMED, 1, None),
        ("time,force\n" + TIMED, 1, None),
        ("Time (s),Force (lbf)\n" + TIMED, LBF, 0.4),
        ("t_ms,force_kip\n" + TIMED, 1e3 * LBF, 4e-4),
        ("Time in min,Force in lbf\n" + TIMED, LBF, 24),
        ("t,F\ns,kN\n" + TIMED, 1e3, 0.4),
        ("a,b\ns,kN\n" + TIMED, 1e3, 0.4),
        ("Time,Force\ns,kN\nSensor A,Sensor B\nRate,10\n" + TIMED, 1e3, 0.4),
        ('"Time\n[s]","Force\n[kN]"\n' + TIMED, 1e3, 0.4),
        ("Rig;3\nRate;10\nA;1\nB;2\nC;3\n\nZeit;Kraft\ns;kN\n" + GERMAN + "Max;3,0\n", 1e3, 0.4),
        ("sep=;\nZeit [s];Kraft [kN];\n" + GERMAN.replace("\n", ";\n") + ";;\n", 1e3, 0.4),
        ("# Time [s]  Axial force [kN]\n" + TIMED.replace(",", "   "), 1e3, 0.4),
        ("Time Force\ns kN\n" + TIMED.replace(",", " "), 1e3, 0.4),
        ("t/s\tF/kN\n" + GERMAN.replace(";", "\t"), 1e3, 0.4),
        ("t [s],F [kN]\n" + re.sub("([^;\n]+)", r'"\1"', GERMAN).replace(";", ","), 1e3, 0.4),
        (",Force [kN]\n" + rows(range(4)), 1e3, None),
        ("t [s],F [N],way [mm]\n" + TIMED.replace("\n", ",7\n"), 1, 0.4),
        (("t [s],F [N]\n" + TIMED).replace("\n", "\r\r\n"), 1, 0.4),
        (("t [s],F [N]\n" + TIMED).replace("\n", "\r"), 1, 0.4),
        (rows(["23:59:58", "23:59:59", "0:00:00", "0:00:01"]), 1, 4),
        (rows(["59:59.0", "59:59.5", "00:00.0", "00:00.5"]), 1, 2),
        (rows(["10:00", "10:01", "10:02", "10:03"]), 1, None),
        (rows(f"2024-03-01T10:00:00.{i}Z" for i in range(4)), 1, 0.4),
        (rows((f"01.03.2024;10:00:00,{i}" for i in range(4)), ";", ","), 1, 0.4),
        (rows(["1/31/2024", "2/1/2024", "2/2/2024", "2/3/2024"]), 1, 4 * 86400),
        (
            rows(f"01-Mar-2024 {t}" for t in ("11:00 AM", "12:00 PM", "1:00 PM", "2:00 PM")),
            1,
            14400,
        ),
        ("Time Force[kN]\n" + rows((f"2024-03-01 10:00:0{i}" for i in range(4)), "  "), 1e3, 4),
    ],
)
def test_a_table_is_read_in_any_usual_form(saved, text, factor, seconds):
    read = read_history(saved(text), "N")
    assert read.values == pytest.approx(factor * np.array(LOADS))
    assert read.seconds == pytest.approx(seconds)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_encoding_is_read(saved, encoding):
    read = read_history(saved("Prüfstand\nZeit [s];M [N·m]\n" + GERMAN, encoding), "N*mm")
    assert read.values.tolist() == [1500, -2250, 3000, -500]


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("M [Nm]", 1e3), ("M kNm", 1e6), ("M_N_mm", 1), ("T (lbf·in)", LBF * 25.4), ("Torque", 1)],
)
def test_a_moment_is_converted_to_newton_millimetres(saved, heading, factor):
    assert read_history(saved(f"{heading}\n{BARE}"), "N*mm").values[0] == pytest.approx(
        1.5 * factor
    )


def test_the_summary_says_what_was_read_and_what_was_assumed(saved):
    assert read_history(saved("t [s],Fz\n" + TIMED), "N").summary == (
        "'Fz' in N (assumed); 4 samples from -2.25 to 3 N; 0.4 s at 10 Hz"
    )


@pytest.mark.parametrize("column", ["Fy", "fy [KN]", "FY (kN)", 3, "3"])
def test_a_column_is_chosen_by_its_name_or_number(saved, column):
    path = saved("t,Fx [N],Fy [kN]\n0,1,4\n1,2,-5\n2,1,6\n")
    assert read_history(path, "N", column).values.tolist() == [4000, -5000, 6000]


def test_a_unit_may_be_given_and_factors_taken_as_they_stand(saved):
    assert read_history(saved(BARE), "N", unit="kN").values[0] == 1500
    assert read_history(saved(BARE), "factor").values[0] == 1.5
    assert read_history(saved("F [kN]\n" + BARE), "factor", unit="1").values[0] == 1.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n2\n\n3\n1\n", "line 3 is empty"),
        ("t,F\n0,1\n1,\n2,3\n3,1\n", "line 3: 'F' is empty"),
        ("t,F\n0,\n1,2\n2,3\n3,1\n", "line 2: 'F' is empty"),
        ("t,F\n0,1\n1,2\n2,1\n4,3\n5,1\n", "line 5, 't': the time jumps by 2"),
        ("0,1.5\n1,2\n2,1\n4,3\n5,1\n", "line 4, column 1: the time jumps"),
        ("t,F\n0,1\n1,2\n2,1\n0,3\n", "line 5, 't': the time runs backwards"),
        (rows(f"2024-03-0{d} 10:00:0{s}" for d, s in ("10", "11", "12", "23")), "line 4.*jumps"),
        *(
            (text.replace("?", word), f"line {line}: '{re.escape(word)}'")
            for word in ("NaN", "-inf", "#N/A", "OVERLOAD", "1.2.3.4", "1e999", "4x", "***", "--")
            for text, line in (("?\n1\n2\n1\n", 1), ("1\n?\n2\n1\n", 2), ("1\n2\n1\n?\n", 4))
        ),
        ("F\n1\n2\n1\nabc\n", "line 5: 'abc'"),
        ("F\n1\n2\n1\nsensor off\n", "line 5: 'sensor off'"),
        ("F\nkN\nabc\n1\n2\n1\n", "line 3: 'abc'"),
        ("Force\nabc\n1\n2\n1\n", "unknown unit 'abc'"),
        ("1\n2\n# rig was paused\n1\n3\n", "line 3: the text"),
        ("t,F\n0,1\n1,2\n2,1\n#3,5\n", "line 5"),
        ("t,F\n0,1\n1,2\n2,1\nx y,5\n", "line 5"),
        ("t,F\n0,1\n1,2\n2,1,5\n3,1\n", "line 4.*has 3 cells"),
        ("t,F\n0,1\n1,2\n2,1\n3", "line 5.*cut short"),
        ("t,F,way [mm]\n0,1,1\n1,2,1\n2,1,1\n3,1".replace("F", "F [N]"), "line 5.*cut short"),
        ("0.125\n-3.500\n" * 5 + "12.1", "line 11.*cut short"),
        ("t,Fx,Fy\n0,1,2\n1,2,1\n2,1,3\n", "'Fx' and 'Fy'.*load.history.column.*one signal"),
        ("t,F [N],M [Nm]\n0,1,2\n1,2,1\n2,1,3\n", "several columns"),
        ("t,Fx,Fy\n0,1,\n1,2,\n2,1,\n3,2,1\n", "several columns"),
        ("F [t]\n" + BARE, "unknown unit 't'"),
        ("force_mN\n" + BARE, "unknown unit 'mN'"),
        ("Force x1000 [N]\n" + BARE, "unknown unit"),
        ("F [kN]\nN\n" + BARE, "unknown unit 'kN, N'"),
        ("M [Nm]\n" + BARE, "is a moment, but the load is a force"),
        ("S [MPa]\n" + BARE, "is a stress"),
        ("Stress\n" + BARE, "is a stress"),
        ("gauge [µm/m]\n" + BARE, "is a strain"),
        ("All values in kN, filtered\nt,F\n" + TIMED, "names kN. Set load.history.unit"),
        ("2\n2\n2\n", "is 2 throughout"),
        ("1\n2\n", "has 2 samples"),
        ("1\n9.9e37\n2\n", "sample 2"),
        ("F\n1,234\n-2,500\n1,100\n", "line 2: '1,234'.*thousands"),
        ("F\n1.234\n-250\n1.100\n", "line 2: '1.234'.*thousands"),
        ("0,5\n1,7\n2,3\n", "one number or two"),
        ("t;F\n0;1,5\n1;2.5\n2;1\n", "line 3.*another decimal mark"),
        ("amplitude,cycles\n3,10\n2,100\n1,1000\n", "load.blocks"),
        ("Fa [kN],cycles\n3,10\n2,100\n1,1000\n", "load.blocks"),
        ("Schwingbreite [kN],Zyklen\n3,10\n2,100\n1,1000\n", "load.blocks"),
        ("Max load [kN],cycles\n3,10\n2,100\n1,1000\n", "load.blocks"),
        ("just words\n", "no rows of plain numbers"),
        ("", "is empty"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_line(saved, text, words):
    with pytest.raises(InputError, match=words):
        read_history(saved(text), "N")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"load_unit": "factor"}, 'part.applied_load, or set load.history.unit = "1"'),
        ({"unit": "N"}, "load.history.unit is N, but the file gives"),
        ({"unit": "stone"}, "is not known"),
        ({"unit": "1"}, "the load is a force"),
        ({"column": "Fx"}, "no column 'Fx'"),
        ({"column": 0}, "no column '0'"),
        ({"column": 1}, "is the time"),
        ({"sheet": "a"}, "Remove load.history.sheet"),
    ],
)
def test_keys_that_do_not_suit_the_file_are_refused(saved, keys, words):
    with pytest.raises(InputError, match=words):
        read_history(saved("t,F [kN]\n" + TIMED), **{"load_unit": "N", **keys})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1.234\n-2.500\n1.100\n", "read as a decimal point"),
        ("1,5\n0,2\n3,1\n", "read as one number"),
        ("Load cell 50 kN\nF\n" + BARE, "names kN"),
        ("t,F\n" + rows([0, 0, 1, 1]), "stands still"),
    ],
)
def test_a_likely_reading_comes_with_a_warning(saved, text, words):
    [warning] = read_history(saved(text), "N").warnings
    assert words in warning


def test_times_with_too_few_digits_are_no_gap(saved):
    text = "t [s],F\n" + "".join(f"{i / 800:.3f},{i % 3}\n" for i in range(800))
    assert read_history(saved(text), "N").seconds == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_long_table_keeps_every_sample(saved, end):
    read = read_history(saved(end.join([*long_table(), "End of data"])), "N")
    assert read.values.tolist() == [float(f"{i % 7 - 3}.25") for i in range(30_000)]
    assert read.seconds == pytest.approx(300)


@pytest.mark.parametrize("row", ["", "250.00,nan", "250.00,", "250.00,1,2", "250.01,1", "# x"])
def test_a_fault_deep_in_a_long_table_is_found_on_its_line(saved, row):
    lines = long_table()
    lines[25_001] = row
    with pytest.raises(InputError, match=r"^line 25002\b"):
        read_history(saved("\n".join(lines)), "N")


def test_a_decimal_comma_may_first_show_after_a_long_rest(saved):
    text = "t;F\n" + "".join(f"{i};0\n" for i in range(30_000)) + "30000;1,234\n30001;0,5\n"
    assert read_history(saved(text), "N").values[-2:].tolist() == [1.234, 0.5]


def test_too_long_a_record_is_refused_before_it_is_parsed(saved, monkeypatch):
    monkeypatch.setattr("wlfem.io.histories.record.MAX_SAMPLES", 100)
    with pytest.raises(InputError, match="limit of 100 samples"):
        read_history(saved("damaged\n" * 2000), "N")


def test_a_workbook_is_read_with_its_dates_and_a_choice_of_sheets(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "road.xlsx"
    book.active.append(["Rig", 3])
    sheet = book.create_sheet("Road")
    sheet.append(["Time", "Force [kN]"])
    for second, load in enumerate(LOADS):
        sheet.append([datetime.datetime(2024, 3, 1, 10, 0, second), load])
    book.save(path)
    read = read_history(path, "N")
    assert (read.values.tolist(), read.seconds) == ([1500, -2250, 3000, -500], 4)

    book.copy_worksheet(sheet)["B3"] = "#DIV/0!"
    book.save(path)
    with pytest.raises(InputError, match=r"Choose one with load\.history\.sheet"):
        read_history(path, "N")
    with pytest.raises(InputError, match="cell B3 holds the error"):
        read_history(path, "N", sheet="road copy")
