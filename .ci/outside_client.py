"""Checks our notebooks and kernel with Jupyter's own libraries."""
import pathlib
import sys

import nbclient
import nbformat

written = sorted(pathlib.Path(sys.argv[1]).glob("*.ipynb"))
assert written, "no executed notebooks"
for path in written + sorted(pathlib.Path("notebooks").glob("*.ipynb")):
    nbformat.validate(nbformat.read(path, as_version=nbformat.NO_CONVERT))

book = nbformat.read("notebooks/01-quick-start.ipynb", as_version=4)
for cell in book.cells:
    if cell.cell_type == "code":
        cell.outputs = []
nbclient.NotebookClient(book, timeout=600).execute()
outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
assert "13.78, standard error 0.55" in "".join(output.get("text", "") for output in outputs)
assert any("image/png" in output.get("data", {}) for output in outputs)

cells = ["gamma := 2.5\nlow := 2 * gamma", "gamma := 10.0\nlow"]
book.cells = [nbformat.v4.new_code_cell(source) for source in cells]
nbclient.NotebookClient(book, timeout=600).execute()
assert [output.data["text/plain"] for output in book.cells[1].outputs] == ["5"]
print(len(written), "notebooks are valid, and the quick start and plain cells run")
