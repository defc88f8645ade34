from pathlib import Path

import nbclient
import nbformat

import korselt

EXAMPLE = Path(__file__).parents[1] / "examples" / "counts.ipynb"


def test_the_example_notebook_runs():
    notebook = nbclient.execute(nbformat.read(EXAMPLE, as_version=4), timeout=300)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [[output.data for output in cell.outputs if "data" in output] for cell in cells]
    [bar], [table], [plot], [primary], [digits] = shown
    assert 'value="100"' in bar["text/html"] and "19,279 found" in bar["text/html"]
    assert "<td>1858</td>" in table["text/html"] and "image/png" in plot
    rows = [row.split() for row in primary["text/plain"].splitlines()[2:]]
    assert [sum(int(row[column]) for row in rows) for column in (1, 2)] == [1547, 219]
    assert "<td>13</td><td>10 3 0</td><td>13 = p</td><td>yes</td>" in digits["text/html"]


def test_any_inspection_has_a_short_page():
    hard = (2**521 - 1) * (2**607 - 1)
    for n, part in [
        (0, "n is below 2"),
        (1, "<b>1</b></p>"),
        (10**5000, "2<sup>5000</sup> · 5<sup>5000</sup>"),
        (2**127 - 1, "727?"),
        (3 * hard, "(not factored)"),
    ]:
        page = korselt.inspect(n, effort=0)._repr_html_()
        assert part in page and len(page) < 3000
