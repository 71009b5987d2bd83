"""What a tree of components reads as."""


def text_of(node):
    if node is None or isinstance(node, str):
        return node or ""
    parts = node if isinstance(node, list | tuple) else [getattr(node, "children", None)]
    return " ".join(filter(None, map(text_of, parts)))
