"""The backup on the pages, and what they say of damaged files."""

import base64
import io
import json
import zipfile

from alm_engine.common.permission import analysts_only_reason
from alm_engine.records import Records
from alm_engine.records.backups import restore_backup
from pages._access.visitor import Role
from tests.kit.renderer import Renderer
from tests.pages.access.support import NAMES, client_of, notices, sender, sign_in


def press_backup(site, role):
    page = Renderer(sender(client_of(site.server, role)))
    page.open("/study", site.saved.id)
    desk = {"study": site.saved.id, "version": 1, "draft": None, "browser": "1"}
    page.props["study-desk"]["data"] = desk
    page.props["study-tabs"]["value"] = "library"
    page.call(page.listening("study-tabs"))
    (button,) = [id for id in page.props if '"backup"' in id]
    page.props[button]["n_clicks"] = 1
    (callback,) = [each for each in page.callbacks if '"backup"' in each["output"]]
    return page.call(callback, button)


def test_an_analyst_downloads_the_studies_and_no_password(site, tmp_path_factory):
    sent = press_backup(site, Role.ANALYST)["sideUpdate"]["shell-download"]["data"]
    content, folder = base64.b64decode(sent["content"]), tmp_path_factory.mktemp("restored")
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert not any(b"scrypt" in archive.read(name) for name in archive.namelist())
    (folder / sent["filename"]).write_bytes(content)
    restore_backup(folder / sent["filename"], folder)
    assert Records(folder).studies() == site.records.studies()


def test_a_viewer_downloads_none(site):
    answer = press_backup(site, Role.VIEWER)
    assert notices(answer) == [analysts_only_reason()]
    assert "shell-download" not in answer["sideUpdate"]


def test_files_damaged_under_a_running_server_are_named(site):
    page = Renderer(sender(client_of(site.server, Role.VIEWER)))
    (site.home / "records.sqlite").write_bytes(b"")
    assert "records.sqlite is damaged" in json.dumps(page.open("/", site.saved.id))
    (site.home / "users.sqlite").write_bytes(b"")
    answer = sign_in(site.server.test_client(), NAMES[Role.VIEWER])
    assert answer.status_code == 503
    assert "users.sqlite is damaged" in answer.text
