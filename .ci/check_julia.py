"""Parses Julia files, and checks each use of the generated layer, since CI cannot run them."""

import sys
from collections.abc import Iterator
from pathlib import Path

import tree_sitter_julia
from tree_sitter import Language, Node, Parser

GENERATED = Path("bindings/julia/src/c_api.jl")
PARSER = Parser(Language(tree_sitter_julia.language()))


def descendants(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from descendants(child)


def code(path: Path) -> bytes:
    """A file's Julia. In a Markdown page, every other line is blanked."""
    if path.suffix != ".md":
        return path.read_bytes()
    blocks = path.read_bytes().split(b"```")
    return b"".join(
        block.removeprefix(b"julia") if block.startswith(b"julia\n") else b"\n" * block.count(b"\n")
        for block in blocks
    )


def nodes(path: Path) -> Iterator[Node]:
    return descendants(PARSER.parse(code(path)).root_node)


def spelling(node: Node) -> str:
    return (node.text or b"").decode()


def argument_count(callee: Node) -> int | None:
    """None unless this name is being called."""
    arguments = callee.next_named_sibling
    if arguments is None or arguments.type != "argument_list":
        return None
    return arguments.named_child_count


def faults(path: Path, names: set[str], arities: dict[str, int | None]) -> Iterator[str]:
    for node in nodes(path):
        place = f"{path}:{node.start_point.row + 1}"
        if node.is_error or node.is_missing:
            yield f"{place}: syntax error"
        elif node.type == "field_expression" and node.children[0].text == b"CAPI":
            name = spelling(node.children[-1])
            if name not in names:
                yield f"{place}: CAPI has no {name}"
            elif argument_count(node) not in (None, arities.get(name)):
                yield f"{place}: {name} takes {arities.get(name)} arguments"


def main() -> int:
    names = {spelling(node) for node in nodes(GENERATED) if node.type == "identifier"}
    callees = [
        node.children[0].children[0] for node in nodes(GENERATED) if node.type == "signature"
    ]
    arities = {spelling(callee): argument_count(callee) for callee in callees}
    found = [fault for path in sys.argv[1:] for fault in faults(Path(path), names, arities)]
    print("\n".join(found) or f"{len(sys.argv) - 1} Julia files parse, and agree with CAPI")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
