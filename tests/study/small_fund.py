"""A savings fund of a few lines, assembled the way the Study page does it."""

from alm_engine.readers import ReadOptions, read_bytes
from alm_engine.study.drafts import guide_for, tables

FILES = [
    ("curve", "taux.csv", "Maturité;Taux\n1;2,0%\n5;2,4%\n10;2,8%\n20;3,0%\n"),
    (
        "assets",
        "bonds.csv",
        "class,name,market_value,book_value,coupon,maturity,issuer_type\n"
        "OAT,=2+3,410,400,0.03,4,sovereign\nOAT,Total,290,300,0.02,9,sovereign\n",
    ),
    (
        "assets",
        "others.csv",
        "Classe;Valeur de marché;VNC\nActions;180;150\nImmobilier;110;100\nTrésorerie;50;50\n",
    ),
    ("policies", "policies.csv", "reserve,age\n500,40\n400,41\n"),
    ("mortality", "men.csv", "age,qx,sex\n40,0.002,M\n41,0.003,M\n42,0.004,M\n"),
    ("mortality", "women.csv", "age,qx,sex\n40,0.001,F\n41,0.002,F\n42,0.003,F\n"),
]
GRID = {"axes": {name: {"min": 0.05, "max": 0.2} for name in ("actions", "immobilier")}}


def with_text(draft, kind, name, text, replacing=(), **options):
    chosen = ReadOptions(**options)
    reading = read_bytes(kind, name, text.encode(), chosen)
    return tables.with_file(draft, kind, name, chosen, reading, replacing)


def unfinished_draft():
    """Book assets of 1,000 against reserves of 900, and no capital, grid or scores yet."""
    draft = guide_for("savings").blank().with_value(["name"], "Small fund")
    draft = draft.with_value(["valuation_date"], "2025-12-31")
    for file in FILES:
        draft = with_text(draft, *file)
    return draft


def small_study():
    draft = unfinished_draft().with_value(["accounts", "capital"], 100.0)
    return draft.with_value(["grid"], GRID).with_value(["scores"], {"book_return": {}}).study
