"""The cells that a reader of a table sees, according to real renderers."""

import csv
import io
import re
import subprocess
from html.parser import HTMLParser

from markdown_it import MarkdownIt

MARKDOWN = MarkdownIt("commonmark", {"html": True}).enable(["table", "strikethrough"])
PAPER = r"""\documentclass{article}\usepackage{booktabs}\pagestyle{empty}
\hfuzz=999pt \hbadness=10000 \tracingoutput=1 \showboxdepth=99 \showboxbreadth=99999
\begin{document}%s\end{document}"""
GLYPH = re.compile(r"\.+\\(\w+)/\w+/\w+/\w+/(\d+) (.*)")
MATHEMATICS = {("OML", ":"): ".", ("OML", "="): "/", ("OMS", "^^@"): "-", ("OMS", "^^B"): "x"}


def from_csv(text):
    return list(csv.reader(io.StringIO(text, newline="")))


class Page(HTMLParser):
    """Collects the cells of a page. Text outside any cell becomes a row of its own."""

    def __init__(self):
        super().__init__()
        self.rows, self.inside = [], False

    def handle_starttag(self, tag, attributes):
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.inside = True
        elif tag not in ("table", "thead", "tbody"):
            self.rows.append([f"<{tag}>"])

    def handle_endtag(self, tag):
        self.inside = False

    def handle_data(self, data):
        if self.inside:
            self.rows[-1][-1] += data
        elif data.strip():
            self.rows.append([data])


def from_markdown(text):
    page = Page()
    page.feed(MARKDOWN.render(text))
    return page.rows


def from_latex(texts, folder):
    """Set each table on a page, and read its cells from the boxes that pdfLaTeX lists."""
    for k, text in enumerate(texts):
        (folder / f"{k}.tex").write_bytes(text.encode())
    pages = "\n".join(rf"\input{{{k}}}\newpage" for k in range(len(texts)))
    (folder / "paper.tex").write_text(PAPER % pages)
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "paper"]
    done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL)
    assert done.returncode == 0, done.stdout
    log = (folder / "paper.log").read_text("latin-1")
    return [cells_on(page) for page in re.split(r"^\\vbox", log, flags=re.MULTILINE)[1:]]


def cells_on(page):
    """Each cell starts with the glue `tabskip`. A raised character is written after a ^."""
    rows, row_depth = [], None
    for line in page.split("\n"):
        depth = len(line) - len(line.lstrip("."))
        if row_depth and depth < row_depth:
            rows[-1].pop()  # the last glue of a row starts no cell
            row_depth = None
        if r"\glue(\tabskip)" in line:
            if not row_depth:
                rows.append([])
                row_depth = depth
            rows[-1].append("")
        elif glyph := GLYPH.fullmatch(line):
            encoding, size, character = glyph.groups()
            character = MATHEMATICS.get((encoding, character), character)
            if not row_depth:
                rows.append([""])
            rows[-1][-1] += character if size == "10" else f"^{character}"
    return [[plain(cell) for cell in row] for row in rows]


def plain(cell):
    """Write a number that LaTeX set as it would stand in CSV."""
    cell = re.sub(r"(\^.)+", lambda raised: "^(" + raised[0][1::2] + ")", cell)
    cell = re.sub(r"^10\^", "1x10^", cell)
    cell = re.sub(r"x10\^\((.*)\)$", r"e\1", cell)
    return re.sub(r"^2\^\((.*)\)$", r"2^\1", cell).replace("{ (ligature --)", "--")
