"""Turns Markdown that reads well in the repository into the pages of a site."""

import re
from pathlib import Path
from typing import Any

import reference
from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

TABS = {
    "python": "Python",
    "c": "C",
    "cpp": "C++",
    "fortran": "Fortran",
    "matlab": "MATLAB",
    "julia": "Julia",
}
SAMPLE = re.compile(rf"^```({'|'.join(TABS)})\n(?:(?!```).*\n)*```\n\n?", re.MULTILINE)
LINK = re.compile(r"(?<!!)\[([^\]]+)\]\(([^)#:]+)\)")


def with_tabs(text: str) -> str:
    """Samples that follow one another directly become tabs."""

    def tab(sample: re.Match[str]) -> str:
        return f"````{{tab}} {TABS[sample[1]]}\n{sample[0]}````\n\n"

    several = re.compile(f"(?:{SAMPLE.pattern}){{2,}}", re.MULTILINE)
    return several.sub(lambda samples: SAMPLE.sub(tab, samples[0]), text)


def without_folder_links(text: str, page: Path) -> str:
    """The site offers a linked file for download, but can only name a folder."""
    return LINK.sub(lambda it: f"`{it[1]}`" if (page.parent / it[2]).is_dir() else it[0], text)


def navigation(index: str) -> str:
    """The side bar lists what each section of the first page links to."""
    trees = []
    for section in index.split("\n## ")[1:]:
        caption, body = section.split("\n", 1)
        entries = "".join(f"{title} <{path}>\n" for title, path in LINK.findall(body))
        trees.append(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n")
    return "".join(trees)


def prepare(app: Sphinx, name: str, source: list[str]) -> None:
    text = without_folder_links(with_tabs(source[0]), Path(app.srcdir, name))
    additions = {
        "index": lambda: navigation(text),
        "reference/c": reference.c_header,
        "reference/python": reference.python_package,
    }
    source[0] = text + additions.get(name, str)()


def write_formula(writer: Any, node: nodes.Element) -> None:
    """As MathML, which browsers typeset with no script."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
