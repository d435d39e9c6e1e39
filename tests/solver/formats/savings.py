"""One record, saved in each of the ways that people and their tools save records."""

import gzip
import io
import struct
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import xlwt
from scipy.integrate import solve_ivp

from tests.solver.graphs import PAPER_5, network_of

NETWORK = network_of(PAPER_5, weights=4.0)
SENSORS, SOURCE, ONSET, RATE = ("1", "4", "5"), "2", 8.0, 30
START = datetime(2024, 3, 15, 23, 59, 50)
EPOCH_NS = 1_710_547_190_000_000_123


def _solve():
    def slope(time, state):
        acceleration = -NETWORK.stiffness @ state[:5] - 0.1 * state[5:]
        acceleration[NETWORK.index(SOURCE)] += np.sin(2.5 * (time - ONSET)) * (time > ONSET)
        return np.r_[state[5:], acceleration]

    return solve_ivp(slope, (0, 21), np.zeros(10), dense_output=True, rtol=1e-8, max_step=0.1).sol


_SOLUTION = _solve()


def sample(times):
    noise = np.random.default_rng(0).normal(0, 1e-3, (len(times), len(SENSORS)))
    return (_SOLUTION(times)[NETWORK.indices(SENSORS)].T + noise).round(6)


TIMES = np.arange(20 * RATE) / RATE
VALUES = sample(TIMES)
DATES = [START + timedelta(seconds=time) for time in TIMES]
SECONDS = [f"{time:.6f}" for time in TIMES]


def rows(times=SECONDS, values=VALUES, header=("time", *SENSORS)):
    cells = [[str(time), *map(str, row)] for time, row in zip(times, values.tolist(), strict=True)]
    return [list(header), *cells]


def text(table=None, delimiter=",", end="\n"):
    return "".join(delimiter.join(row) + end for row in table or rows())


def dated(pattern, header="time"):
    return text(rows([date.strftime(pattern) for date in DATES], header=(header, *SENSORS)))


def headed(*names, scale=1.0, offset=0.0):
    return text(rows(values=VALUES * scale + offset, header=("time", *names)))


def long(header="time,sensor,value", by_sensor=False):
    lines = [
        (at, f"{time},{sensor},{row[at]}\n")
        for time, row in zip(SECONDS, VALUES, strict=True)
        for at, sensor in enumerate(SENSORS)
    ]
    lines.sort(key=lambda line: line[0] * by_sensor)
    return header + "\n" + "".join(line for _, line in lines)


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsx(times=TIMES):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    sheet.append(["time", *map(int, SENSORS)])
    for time, row in zip(times, VALUES.tolist(), strict=True):
        sheet.append([time, *row])
    book.save(packed)
    return packed.getvalue()


def xls():
    book, packed = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for i, row in enumerate([["time", *SENSORS], *np.c_[TIMES, VALUES].tolist()]):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(packed)
    return packed.getvalue()


def comtrade(kind="ASCII"):
    step = 1e-4 if kind == "BINARY" else 1e-6
    channels = [
        f"{n},Bus {s} angle,,,rad,{step},0.5,0,-9,9,1,1,P" for n, s in enumerate(SENSORS, 1)
    ]
    stamp = "15/03/2024,23:59:50.000000"
    header = ["Plant,1,1999", "4,3A,1D", *channels, "1,Trip,,,0", "60", "1", f"{RATE},{len(TIMES)}"]
    counts = np.round((VALUES - 0.5) / step).astype(int).tolist()
    samples = [(n + 1, round(TIMES[n] * 1e6), *row, 0) for n, row in enumerate(counts)]
    if kind == "ASCII":
        data = text([list(map(str, row)) for row in samples]).encode()
    else:
        layout = {"BINARY": "<II3hH", "BINARY32": "<II3iH", "FLOAT32": "<II3fH"}[kind]
        data = b"".join(struct.pack(layout, *row) for row in samples)
    return {"r.cfg": "\r\n".join([*header, stamp, stamp, kind, "1", ""]), "r.dat": data}


def combined_comtrade(start="", end="\r\n"):
    header, data = comtrade("BINARY32").values()
    marks = (
        f"{start}--- file type: CFG ---{end}{header}--- file type: DAT BINARY: {len(data)} ---{end}"
    )
    return {"r.cff": marks.encode() + data}


def with_cells(spellings):
    table = rows()
    for at, spelling in enumerate(spellings):
        table[40 + 97 * at][1 + at % 3] = spelling
    return text(table)


def sampled_at(times):
    return text(rows([f"{time:.6f}" for time in times], sample(times)))


def frozen_for_a_while():
    values = VALUES.copy()
    values[400:460, 1] = values[400, 1]
    return text(rows(values=values))


_JITTER = np.r_[0, np.random.default_rng(1).uniform(-0.3, 0.3, len(TIMES) - 2), 0] / RATE
_GERMAN = text(
    rows(
        header=("Zeit in s", *(f"Knoten {s} Winkel [°]" for s in SENSORS)),
        values=np.degrees(VALUES),
    ),
    ";",
).replace(".", ",")
_BODY = rows()[1:]

# Each is one file's content, or several by name. They hold the same numbers as the clean file.
FAITHFUL = {
    "tabs": text(delimiter="\t"),
    "spaces": text(delimiter="   "),
    "xlsx": {"r.xlsx": xlsx()},
    "xlsx with dates": {"r.xlsx": xlsx(DATES)},
    "xls": {"r.xls": xls()},
    "gzip": {"r.csv.gz": gzip.compress(text().encode())},
    "zip": {"r.zip": zipped({"event/r.csv": text(), "README.txt": "Hi", "__MACOSX/._r.csv": "\0"})},
    "COMTRADE": comtrade(),
    "binary COMTRADE": comtrade("BINARY"),
    "float COMTRADE in a zip": {"r.zip": zipped(comtrade("FLOAT32"))},
    "COMTRADE in one file": combined_comtrade(),
    "COMTRADE in one file, with a BOM": combined_comtrade(start="\ufeff"),
    "COMTRADE in one file, padded": combined_comtrade(end="  \r\n"),
    "long": long(),
    "long, sensor by sensor": long("Time [s],Bus,Angle [rad]", by_sensor=True),
    "a file per sensor": {f"{i}.csv": text([[r[0], r[i]] for r in rows()]) for i in (1, 2, 3)},
    "a file per period": {"b.csv": text([rows()[0], *_BODY[300:]]), "a.csv": text(rows()[:302])},
    "BOM": text().encode("utf-8-sig"),
    "UTF-16": text(delimiter="\t", end="\r\n").encode("utf-16"),
    "UTF-16 without BOM": text().encode("utf-16-le"),
    "cp1252, semicolons, decimal commas": _GERMAN.encode("cp1252"),
    "cp1251 title": f"Запись измерений на подстанции\n{text()}".encode("cp1251"),
    "declared separator": "sep=;\n" + text(delimiter=";"),
    "titles and comments": f"Event report,,,\nRate,30\n2024-03-15\n\n# by PDC\n{text()}# end\n",
    "commented header": "# " + text(delimiter=" "),
    "unit row": text([rows()[0], ["s", "rad", "rad", "rad"], *_BODY]),
    "two header rows": text(
        [["", *(f"Bus {s}" for s in SENSORS)], ["t", *["angle (rad)"] * 3], *_BODY]
    ),
    "index column": text([[str(at - 1) if at else "", *row] for at, row in enumerate(rows())]),
    "time last": text([[*row[1:], row[0]] for row in rows()]),
    "empty rows": text(end="\n\n,,,\n"),
    "old Mac line ends": text(end="\r"),
    "trailing delimiter": text(end=",\r\n"),
    "quoted": text([[f'"{cell}"' for cell in row] for row in rows()]),
    "stray spaces and case": text(rows(header=(" TIME ", " BUS 1", "bus4 ", "Node  05")), " , "),
    "milliseconds": text(rows(np.round(TIMES * 1e3).astype(int), header=("time_ms", *SENSORS))),
    "epoch seconds": text(rows([f"{1_710_547_190 + time:.6f}" for time in TIMES])),
    "epoch nanoseconds": text(rows([EPOCH_NS + round(time * 1e9) for time in TIMES])),
    "ISO": text(rows([date.isoformat() for date in DATES])),
    "ISO with a zone": dated("%Y-%m-%dT%H:%M:%S.%f+05:30"),
    "German dates": dated("%d.%m.%Y %H:%M:%S.%f"),
    "US dates": dated("%m/%d/%Y %I:%M:%S.%f %p"),
    "named months": dated("%d-%b-%y %H:%M:%S.%f UTC"),
    "date and time apart": dated("%d/%m/%Y,%H:%M:%S.%f", header="Date,Time"),
    "time of day through midnight": dated("%H:%M:%S.%f"),
    "whole-second stamps": dated("%Y-%m-%d %H:%M:%S"),
    "whole seconds": text(rows(TIMES.astype(int))),
    "repeated stamps": text([*rows()[:242], [SECONDS[241], "9", "9", "9"], *rows()[242:]]),
    "newest first": text(rows(DATES[::-1], VALUES[::-1])),
    "wrapped degrees": text(
        rows(
            values=np.degrees(VALUES) % 360,
            header=("time", *(f"Bus {s} angle [deg]" for s in SENSORS)),
        )
    ),
    "feet": headed("1 head [ft]", "4 head (ft)", "H_5_ft", scale=1 / 0.3048),
    "bar": headed("1 [bar]", "Pressure 4 in bar", "p_5_bar", scale=0.0980665),
    "PSS/E names": headed(*(f"ANGL {s} [POWER HEAD 345.00]" for s in SENSORS), scale=180 / np.pi),
    "TSAT names": text(rows(header=("'Time'", *(f"'{s}|BIG EDDY    230.'" for s in SENSORS))), " "),
    "a column of flags": text(
        [[*row, str(at % 2 == 0) if at else "Voltage-Sag [-]"] for at, row in enumerate(rows())]
    ),
    "unusable channels": text(
        [[*row, cell] for row, cell in zip(rows(), ["P_2 [MW]", *SECONDS], strict=True)]
    ),
    "a dead and a frozen channel": text(
        [[*r, *(("", "7") if at else ("2", "3"))] for at, r in enumerate(rows())]
    ),
}

# These lose or move some samples.
IMPERFECT = {
    "jitter": sampled_at(TIMES + _JITTER),
    "uneven steps": sampled_at(np.r_[TIMES[:240], np.arange(8, 9, 0.01), TIMES[270:]]),
    "missing samples": with_cells(["", "NaN", "#N/A", "-9999", "null"]),
    "a gap": text([*rows()[:400], *rows()[430:]]),
    "frozen for a while": frozen_for_a_while(),
}
