from werkzeug import Client, Response

from alm_engine.common.i18n import language
from pages._shell import language as middleware


def test_a_link_sets_the_language_of_the_requests_that_follow():
    client = Client(middleware.in_visitors_language(lambda *call: Response(language())(*call)))
    addresses = ["/", "/?lang=xx", "/?lang=en", "/callback", "/?lang=fr"]
    answers = [client.get(each, headers={"Accept-Language": "fr"}).text for each in addresses]
    assert answers == ["fr", "fr", "en", "en", "fr"]
