"""The reference pages, as Markdown, from the C header and from the Python package's source."""

import ast
import re
from pathlib import Path
from textwrap import dedent

ROOT = Path(__file__).parents[2]
#: Each section of the C reference takes the names that match it, and no earlier one.
C_SECTIONS = {
    "Callbacks and handles": "^typedef",
    "Constants": "^#define",
    "Problems": "nso_problem_\\w+\\(",
    "Solvers": "nso_solver_\\w+\\(",
    "Smoothing blocks": "nso_smooth_",
    "The library": "",
}


def escaped(text: str) -> str:
    """Outside backticks, the marks that Markdown would act on stand for themselves."""
    pieces = text.split("`")
    pieces[::2] = [re.sub(r"([*<>\[\]|$])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def c_header() -> str:
    header = (ROOT / "include/nonsmooth.h").read_text(encoding="utf-8")

    def prose(comment: str) -> str:
        return escaped(re.sub(r"^ \* ?", "", comment, flags=re.MULTILINE))

    sections = dict.fromkeys(C_SECTIONS, "")
    for comment, code in re.findall(r"/\*\*\n(.*?) \*/\n(#define[^\n]*|[^;]*;)", header, re.DOTALL):
        title = next(title for title, names in C_SECTIONS.items() if re.search(names, code))
        if code.startswith("#define"):
            _, name, value = code.split(maxsplit=2)
            sections[title] += (
                f"| `{name}` | {value.strip('()')} | {' '.join(prose(comment).split())} |\n"
            )
        else:
            name = re.findall(r"(nso_\w+)(?:\)?\(|;)", code)[0]
            sections[title] += f"### {name}\n\n```c\n{code}\n```\n\n{prose(comment)}\n"
    sections["Constants"] = "| Name | Value | Meaning |\n|---|--:|---|\n" + sections["Constants"]
    conventions = header.split(" * Conventions:\n")[1].split(" */")[0]
    sections = {"Conventions": prose(conventions)} | sections
    return "".join(f"\n## {title}\n\n{body}" for title, body in sections.items())


def docstring(node: ast.Module | ast.ClassDef | ast.FunctionDef) -> str:
    """A term with an indented text becomes an item of a list, and a doctest a sample."""

    def item(entry: re.Match[str]) -> str:
        return f"- `{entry[1]}`: {escaped(' '.join(entry[2].split()))}\n"

    def paragraph(text: str) -> str:
        if text.startswith(">>>"):
            return f"```pycon\n{text}\n```"
        listed, count = re.subn(r"^(\S.*)\n((?:    .*\n?)+)", item, text, flags=re.MULTILINE)
        return listed if count else escaped(text)

    return "\n\n".join(map(paragraph, (ast.get_docstring(node) or "").split("\n\n"))) + "\n\n"


def signature(name: str, function: ast.FunctionDef) -> str:
    arguments = function.args
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    listed = re.sub(r"^self(, )?", "", ast.unparse(arguments))
    lines = re.findall(r".{1,84}(?:, |$)", f"{name}({listed})")
    return "```python\n" + "\n    ".join(line.rstrip() for line in lines) + "\n```\n\n"


def members(node: ast.ClassDef, source: str) -> str:
    """Its fields with their comments, and then its methods."""
    lines, fields, methods = source.splitlines(), "", ""
    for member in node.body:
        if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            is_property = any(ast.unparse(it) == "property" for it in member.decorator_list)
            call = "" if is_property else signature(member.name, member)
            methods += f"### {node.name}.{member.name}\n\n{call}{docstring(member)}"
        elif isinstance(member, ast.AnnAssign | ast.Assign):
            first = member.lineno - 1
            while lines[first - 1].lstrip().startswith("#"):
                first -= 1
            fields += "\n".join(lines[first : member.end_lineno]).replace("#:", "#") + "\n"
    return (f"```python\n{dedent(fields)}```\n\n" if fields else "") + methods


def python_package() -> str:
    package = ROOT / "bindings/python/nonsmooth"
    sources = {path.stem: path.read_text(encoding="utf-8") for path in package.glob("*.py")}
    public = [
        (it.module, alias.name)
        for it in ast.parse(sources["__init__"]).body
        if isinstance(it, ast.ImportFrom) and it.module
        for alias in it.names
    ]
    public += [("_names", "Counters")]
    public += [
        ("smoothing", it) for it in re.findall(r"^def ([a-z]\w*)", sources["smoothing"], re.M)
    ]
    text = "\n"
    for module, name in public:
        (node,) = (it for it in ast.parse(sources[module]).body if getattr(it, "name", "") == name)
        title = name if module.startswith("_") else f"{module}.{name}"
        text += f"## {title}\n\n"
        if isinstance(node, ast.FunctionDef):
            text += signature(title, node) + docstring(node)
        elif isinstance(node, ast.ClassDef):
            for member in node.body:
                if isinstance(member, ast.FunctionDef) and member.name == "__init__":
                    text += signature(name, member)
            text += docstring(node) + members(node, sources[module])
    return text
