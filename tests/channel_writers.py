"""Random channels, and the many ways in which real programs write them.

A writer takes a source of randomness, an array and a path. It picks its own options.
"""

import json
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse

TITLES = [
    "Z channel",
    "Cell 7",
    "Measured in May, run 3",
    "p = 0.1 at 300 K",
    "Table 2: counts",
    "W",
]


def random_channel(random):
    """Return an array, whether it holds counts, and the channel that it stands for."""
    height = random.randint(2, 5)
    width = random.choice([height, 2, random.randint(2, 6)])
    counts = random.random() < 0.4
    rows = []
    for _ in range(height):
        if counts:
            most = random.choice([1, 3, 9, 200])
            row = [random.choice([0, *[random.randint(0, most)] * 3]) for _ in range(width)]
            row[random.randrange(width)] += 1
        else:
            total = random.choice([1, 1, 2, 4, 10, 100, 1000])
            cuts = sorted(random.randint(0, total) for _ in range(width - 1))
            row = [b - a for a, b in zip([0, *cuts], [*cuts, total], strict=True)]
        rows.append(row)
    matrix = tuple(tuple(Fraction(entry, sum(row)) for entry in row) for row in rows)
    return np.array(rows) if counts else np.array(matrix, float), counts, matrix


def labels(random, length, letter):
    return random.choice(
        [
            list(range(length)),
            list(range(length)),
            list(range(1, length + 1)),
            [f"{letter}{k}" for k in range(length)],
            [f"{letter}={k}" for k in range(length)],
            ["low", "mid", "high", "top", "peak", "off"][:length],
            list("abcdef")[:length],
        ]
    )


def frame(random, array):
    table = pd.DataFrame(
        array, labels(random, len(array), "x"), labels(random, array.shape[1], "y")
    )
    table.index.name = random.choice([None, None, "sent", "x", "state"])
    table.columns.name = random.choice([None, None, "heard"])
    return table


def cells(random, array, top=None):
    """Rows of text, perhaps with labels above them and beside them."""
    rows = [[f"{entry:g}" for entry in row] for row in array]
    top = random.random() < 0.5 if top is None else top
    corner = []
    if random.random() < 0.5:
        names = labels(random, len(rows), "x")
        rows = [[str(name), *row] for name, row in zip(names, rows, strict=True)]
        corner = [random.choice(["", "", "x", "x\\y", "input", "heard"])]
    return [[*corner, *map(str, labels(random, array.shape[1], "y"))]] * top + rows


def save(random, path, text):
    """Write text, perhaps under a title and over a note."""
    title = random.choice(["", random.choice(TITLES) + random.choice(["\n", "\n\n"])])
    note = random.choice(["", "", "\n\nSource: lab book 3, page 12"])
    path.write_text(title + text.rstrip("\n") + note + "\n", encoding="utf-8")


def aligned(rows, between=" "):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(between.join(map(str.rjust, row, widths)) for row in rows)


def savetxt(random, array, path):
    delimiter = random.choice([" ", ",", "\t", ";", ", "])
    header = random.choice(["", "", "a channel", delimiter.join("abcdef"[: array.shape[1]])])
    form = random.choice(["%.18e", "%g", "%.6f", "%s", "%8.4f"])
    np.savetxt(path, array, form, delimiter, header=header, comments=random.choice(["# ", ""]))


def numpy_files(random, array, path):
    with path.open("wb") as file:
        random.choice(
            [
                lambda: np.save(file, np.asfortranarray(array)),
                lambda: np.save(file, array.astype("float32")),
                lambda: np.savez(file, array),
                lambda: np.savez_compressed(file, H=array, P=np.ones(2) / 2, n=4),
            ]
        )()


def numpy_text(random, array, path):
    forms = [str(array), repr(array), f"W = np.{array!r}", str(array.tolist())]
    forms += ["\n".join(map(str, array)), "\n".join(map(str, array.tolist()))]
    forms += [np.array2string(array, max_line_width=16), str([list(row) for row in array])]
    save(random, path, random.choice(forms))


def scipy_files(random, array, path):
    sparse = scipy.sparse.coo_array(array).asformat(random.choice(["csr", "csc", "coo", "dia"]))
    with path.open("wb") as file:
        random.choice(
            [
                lambda: scipy.sparse.save_npz(file, sparse),
                lambda: scipy.io.savemat(file, {"H": array, "P": [0.5, 0.5], "name": "cell"}),
                lambda: scipy.io.savemat(file, {"S": sparse.tocsc() * 1.0}, do_compression=True),
                lambda: scipy.io.savemat(file, {"W": array}, format="4"),
                lambda: scipy.io.savemat(file, {"link": {"H": array, "snr": 3}}),
                lambda: scipy.io.mmwrite(file, random.choice([array, sparse])),
            ]
        )()


def pandas_csv(random, array, path):
    separator = random.choice(",,;\t |")
    text = frame(random, array).to_csv(
        sep=separator,
        decimal=random.choice(".,") if separator in ";\t" else ".",
        index=random.random() < 0.6,
        header=random.random() < 0.7,
        float_format=random.choice([None, None, "%g", "%.4f"]),
        quoting=random.choice([0, 0, 1, 2]),
        lineterminator="\n",
    )
    save(random, path, text)


def pandas_totals(random, array, path):
    table = frame(random, array)
    name = random.choice(["All", "Total"])
    table[name] = table.sum(axis=1)
    table.loc[name] = table.sum()
    save(random, path, random.choice([table.to_csv(lineterminator="\n"), table.to_string()]))


def pandas_text(random, array, path):
    table = frame(random, array)
    save(random, path, table.to_string(index=random.random() < 0.7, header=random.random() < 0.8))


def pandas_json(random, array, path):
    orient = random.choice(["columns", "index", "split", "records", "values", "table"])
    lines = orient == "records" and random.random() < 0.5
    table = frame(random, array)
    table.to_json(path, orient=orient, lines=lines, indent=0 if lines else random.choice([0, 2]))


def pandas_excel(random, array, path):
    with path.open("wb") as file:
        frame(random, array).to_excel(
            file,
            engine="openpyxl",
            index=random.random() < 0.6,
            header=random.random() < 0.7,
            startrow=random.choice([0, 2]),
            startcol=random.choice([0, 1]),
        )


def workbook(random, array, path):
    book = openpyxl.Workbook()
    sheet = book.active
    if random.random() < 0.3:
        sheet.append(["Notes", "run", 3])
        sheet = book.create_sheet("Data")
    if random.random() < 0.5:
        sheet.append([random.choice(TITLES)])
    margin = [None] * random.randint(0, 1)
    for row in cells(random, array):
        sheet.append(margin + [float(c) if c[:1].isdigit() else c or None for c in row])
    book.save(path)


def delimited(random, array, path):
    rows = cells(random, array)
    between = random.choice([",", ", ", ";", "\t", " | ", None])
    save(random, path, "\n".join(map(between.join, rows)) if between else aligned(rows, "  "))


def markdown(random, array, path):
    heading, *rows = [" | ".join(row) for row in cells(random, array, top=True)]
    rule = "|".join([random.choice(["---", ":-:", "--:"])] * (heading.count("|") + 1))
    save(random, path, "\n".join(f"| {line} |" for line in [heading, rule, *rows]))


def r_text(random, array, path):
    rows = [["", *(f"[,{y + 1}]" for y in range(array.shape[1]))]]
    rows += [[f"[{x + 1},]", *(f"{e:g}" for e in row)] for x, row in enumerate(array)]
    wrap = random.choice([2, 9])
    blocks = [
        aligned([[row[0], *row[k : k + wrap]] for row in rows])
        for k in range(1, len(rows[0]), wrap)
    ]
    table = [["sent", *map(str, range(array.shape[1]))]]
    table += [[str(x), *row[1:]] for x, row in enumerate(rows[1:])]
    entries = ", ".join(f"{entry:g}" for entry in array.T.flat)
    forms = ["\n".join(blocks), "    heard\n" + aligned(table)]
    forms.append(f"W <- matrix(c({entries}), nrow = {len(array)})")
    save(random, path, random.choice(forms))


def octave_file(random, array, path):
    height, width = array.shape
    sides = f"# rows: {height}\n# columns: {width}\n"
    filled = [(x, y) for y in range(width) for x in range(height) if array[x, y]]
    full = "".join(" " + " ".join(f"{entry:.17g}" for entry in row) + "\n" for row in array)
    sparse = "".join(f"{x + 1} {y + 1} {array[x, y]:.17g}\n" for x, y in filled)
    body = random.choice(
        [f"matrix\n{sides}{full}", f"sparse matrix\n# nnz: {len(filled)}\n{sides}{sparse}"]
    )
    other = random.choice(["", "# name: n\n# type: scalar\n4\n\n\n"])
    path.write_text(f"# Created by Octave 9.2.0\n{other}# name: H\n# type: {body}\n\n")


def octave_display(random, array, path):
    text, width = "W =\n\n", array.shape[1]
    wrap = random.choice([2, 3, 9])
    for first in range(0, width, wrap):
        last = min(first + wrap, width)
        if wrap < width:
            span = f"s {first + 1} through {last}" if last > first + 1 else f" {last}"
            text += f" Column{span}:\n\n"
        rows = [[f"{e:.4f}" if e % 1 else f"{e:g}" for e in row[first:last]] for row in array]
        text += aligned(rows, "   ") + "\n\n"
    save(random, path, text)


def weka(random, array, path):
    if len(array) != array.shape[1]:
        return delimited(random, array, path)
    letters = "abcdef"[: len(array)]
    heading, *rows = aligned([letters, *([f"{e:g}" for e in row] for row in array)]).split("\n")
    lines = [
        f" {row} |  {letter} = {k}"
        for k, (letter, row) in enumerate(zip(letters, rows, strict=True))
    ]
    top = ["Kappa statistic 0.7", "=== Confusion Matrix ===", "", f" {heading}   <-- classified as"]
    return save(random, path, "\n".join(top + lines))


def keyed(random, array, path):
    rows = {}
    for x, row in enumerate(array.tolist()):
        order = random.sample(range(len(row)), len(row)) if x else range(len(row))
        rows[str(x)] = {str(y): row[y] for y in order if row[y] or not x}
    path.write_text(random.choice([json.dumps(rows), json.dumps({"W": rows}, indent=1), str(rows)]))


def latex(random, array, path):
    body = " \\\\\n".join(" & ".join(row) for row in cells(random, array))
    save(random, path, f"\\begin{{tabular}}{{c|cc}}\n\\hline\n{body}\n\\end{{tabular}}")


WRITERS = [
    *(savetxt, numpy_files, numpy_text, scipy_files, pandas_csv, pandas_totals, pandas_text),
    *(pandas_json, pandas_excel, workbook, delimited, markdown, r_text, octave_file),
    *(octave_display, weka, keyed, latex),
]
