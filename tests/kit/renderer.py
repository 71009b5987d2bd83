"""What Dash's renderer does, without a browser: hold a page's properties and call callbacks."""

import json


def _parsed(id):
    return json.loads(id) if id.startswith("{") else id


def _text(id):
    return json.dumps(id, sort_keys=True, separators=(",", ":")) if isinstance(id, dict) else id


def _outputs(callback):
    if callback.get("no_output"):
        return []
    named = callback["output"].removeprefix("..").removesuffix("..").split("...")
    return [dict(zip(("id", "property"), each.rsplit(".", 1), strict=True)) for each in named]


def components(tree):
    """Every component in an answer."""
    if isinstance(tree, dict) and "namespace" in tree:
        yield tree
    if isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from components(branch)


class Renderer:
    """`send(path, body=None)` gives the server's JSON answer, or None for an empty one."""

    def __init__(self, send):
        self.send, self.props, self.kinds = send, {}, {}
        everything = send("/_dash-dependencies")
        self.callbacks = [each for each in everything if not each["clientside_function"]]

    def open(self, path, study=None, choices=None):
        self.props.clear()
        self.take(self.send("/_dash-layout"))
        self.props["shell-route"]["data"] = {"path": path, "study": study, "choices": choices or {}}
        return self.call(self.listening("shell-route"), "shell-route")

    def listening(self, id):
        """The first callback that has this component, or pattern, among its inputs."""
        return next(c for c in self.callbacks if any(id in each["id"] for each in c["inputs"]))

    def take(self, tree):
        for each in components(tree):
            if "id" in each["props"]:
                self.props[_text(each["props"]["id"])] = dict(each["props"])
                self.kinds[_text(each["props"]["id"])] = each["type"]

    def matching(self, source):
        """The ids on the page that an input, a state or an output stands for."""
        pattern = _parsed(source["id"])
        if isinstance(pattern, str):
            return [pattern] if pattern in self.props else []
        return [
            text
            for text in self.props
            if isinstance(id := _parsed(text), dict)
            and id.keys() == pattern.keys()
            and all(isinstance(value, list) or value == id[key] for key, value in pattern.items())
        ]

    def body(self, callback, trigger=None):
        def filled(source, one):
            if '["ALL"]' in source["id"]:
                return [one(id, source["property"]) for id in self.matching(source)]
            if isinstance(id := _parsed(source["id"]), dict):
                own = _parsed(trigger) if trigger and trigger.startswith("{") else {}
                id = {key: own.get(key, "") if v == ["MATCH"] else v for key, v in id.items()}
            return one(_text(id), source["property"])

        def named(id, name):
            return {"id": _parsed(id), "property": name}

        def valued(id, name):
            return {**named(id, name), "value": self.props.get(id, {}).get(name)}

        outputs = [filled(each, named) for each in _outputs(callback)]
        single = outputs and not callback["output"].startswith("..")
        fired = [each for each in callback["inputs"] if trigger in self.matching(each)]
        return {
            "output": callback["output"],
            "outputs": outputs[0] if single else outputs,
            "inputs": [filled(each, valued) for each in callback["inputs"]],
            "state": [filled(each, valued) for each in callback["state"]],
            "changedPropIds": [f"{trigger}.{each['property']}" for each in fired[:1]],
        }

    def call(self, callback, trigger=None, deep=True):
        """Without `deep`, new components in the answer are not looked for."""
        answer = self.send("/_dash-update-component", self.body(callback, trigger)) or {}
        for part in ("response", "sideUpdate"):
            for id, props in answer.get(part, {}).items():
                self.props.setdefault(id, {}).update(props)
        if deep:
            self.take(answer)
        return answer
