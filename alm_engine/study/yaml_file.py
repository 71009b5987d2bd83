"""Reading users' YAML within limits, and `--set` changes to it."""

import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml
from charset_normalizer import from_bytes

from alm_engine.common.i18n import _
from alm_engine.errors import InputError

MOST_BYTES = 1_000_000
MOST_LEVELS = 20


class _Loader(yaml.SafeLoader):
    """Refuses deep nesting, and a key given twice, of which YAML would keep the last."""

    depth = 0

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        self.depth += 1
        if self.depth > MOST_LEVELS + 1:
            raise _too_deep(self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        _refuse_decimal_commas(node)
        if isinstance(node, yaml.MappingNode):
            seen = set()
            for key, _value in node.value:
                if isinstance(key, yaml.ScalarNode):
                    if key.value in seen:
                        problem = _("the key '{key}' is given twice").format(key=key.value)
                        raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                    seen.add(key.value)
        return node


# YAML 1.1 reads 1e6 as text, 010 as eight and 1:30 as ninety. Only plain decimals are numbers here.
_NUMBERS = {
    "tag:yaml.org,2002:int": r"^[-+]?(0|[1-9][0-9_]*)$",
    "tag:yaml.org,2002:float": r"^[-+]?([0-9][0-9_]*\.?[0-9_]*|\.[0-9]+)([eE][-+]?[0-9]+)?$",
}
_Loader.yaml_implicit_resolvers = {
    first: [(tag, pattern) for tag, pattern in resolvers if tag not in _NUMBERS]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
for _tag, _pattern in _NUMBERS.items():
    _Loader.add_implicit_resolver(_tag, re.compile(_pattern), list("-+0123456789."))


def _refuse_decimal_commas(node: yaml.Node | None) -> None:
    """Refuse the likes of 1,2 between braces or brackets, which YAML reads as two entries."""
    if isinstance(node, yaml.MappingNode):
        pairs = [(a[1], b[0]) for a, b in pairwise(node.value) if b[1].value == ""]
        decimals = r"\d+%?"
    elif isinstance(node, yaml.SequenceNode):
        pairs, decimals = list(pairwise(node.value)), r"0\d+"  # [1,2] may well be a list of two
    else:
        return
    for whole, rest in pairs:
        touching = rest.start_mark.index == whole.end_mark.index + 1
        if touching and re.fullmatch(
            rf"[-+]?\d+,{decimals}", typed := f"{whole.value},{rest.value}"
        ):
            problem = _("{typed} has a decimal comma: write {meant}")
            problem = problem.format(typed=typed, meant=typed.replace(",", "."))
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=whole.start_mark)


def _too_deep(mark: Any) -> yaml.MarkedYAMLError:
    problem = _("more than {limit} levels of nesting").format(limit=MOST_LEVELS)
    return yaml.MarkedYAMLError(problem=problem, problem_mark=mark)


def _check_expanded_size(root: yaml.Node) -> None:
    size, waiting = 0, [(root, 0)]
    while waiting:
        node, depth = waiting.pop()
        if depth > MOST_LEVELS:
            raise _too_deep(node.start_mark)
        if isinstance(node, yaml.ScalarNode):
            size += len(node.value) + 1
        else:
            is_mapping = isinstance(node, yaml.MappingNode)
            children = [part for pair in node.value for part in pair] if is_mapping else node.value
            size += len(children)
            waiting += [(child, depth + 1) for child in children]
        if size > MOST_BYTES:
            problem = _("its aliases expand beyond the limit of 1 MB")
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=root.start_mark)


def parse_yaml(text: str, source: str) -> Any:
    """Return the YAML's content. Raise InputError, naming `source`, if invalid or too large."""
    try:
        loader = _Loader(text)
        if (root := loader.get_single_node()) is None:
            return None
        _check_expanded_size(root)
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        message = _("{file}, line {line}: {cause}.")
        raise InputError(message.format(file=source, line=line, cause=error.problem)) from None
    except (yaml.YAMLError, ValueError) as error:  # a control character, or the 31st of February
        message = _("{file}: this is not valid YAML: {cause}.")
        raise InputError(message.format(file=source, cause=str(error).splitlines()[0])) from None


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a YAML file of at most 1 MB, or raise InputError."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(_("{file}: there is no such file.").format(file=path)) from None
    except OSError as error:
        message = _("{file}: it cannot be read ({cause}).")
        raise InputError(message.format(file=path, cause=error.strerror)) from None
    if len(content) > MOST_BYTES:
        raise InputError(_("{file}: a study file is limited to 1 MB.").format(file=path))
    document = parse_yaml(_decoded(content), path.name)
    if not isinstance(document, dict):
        message = _("{file}: this is not a study. `alm example savings DIR` writes one to copy.")
        raise InputError(message.format(file=path))
    return document


def _decoded(content: bytes) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        guess = from_bytes(content, cp_isolation=["utf_16", "cp1252"]).best()
        return str(guess) if guess else content.decode("latin-1")


def overridden(document: dict[str, Any], assignments: Iterable[str]) -> dict[str, Any]:
    """A copy with each `dotted.key=value` applied. Values are YAML."""
    for assignment in assignments:
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            message = _("--set {given}: write it as dotted.key=value.")
            raise InputError(message.format(given=assignment))
        value = parse_yaml(text, f"--set {key}")
        document = _with(document, key.strip().split("."), value, key)
    return document


def _with(node: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        return value
    head, *rest = path
    if isinstance(node, list) and head.isdecimal() and int(head) < len(node):
        position = int(head)
        return [*node[:position], _with(node[position], rest, value, key), *node[position + 1 :]]
    if node is None or isinstance(node, dict):
        return {**(node or {}), head: _with((node or {}).get(head), rest, value, key)}
    message = _("--set {key}: there is no '{part}' inside {found}. Set that value as a whole.")
    raise InputError(message.format(key=key, part=head, found=f"{node!r:.60}"))
