"""A dashboard with users, reached without a network."""

from pages._access.visitor import Role

PASSWORD = "only for these tests"
NAMES = {Role.VIEWER: "Board member", Role.ANALYST: "Chargée ALM"}


def sign_in(client, name, password=PASSWORD, path="/sign-in", **options):
    return client.post(path, data={"name": name, "password": password}, **options)


def client_of(server, role):
    client = server.test_client()
    assert sign_in(client, NAMES[role]).status_code == 303
    return client


def sender(client):
    """For a `Renderer`."""

    def send(path, body=None):
        return (client.post(path, json=body) if body else client.get(path)).get_json(silent=True)

    return send


def notices(answer):
    sent = answer.get("sideUpdate", {}).get("shell-notifications", {})
    return [each["message"] for each in sent.get("sendNotifications", [])]
