from alm_engine.i18n import N_
from alm_engine.readers.columns import Column, Kind

# fmt: off
ASSETS = Kind(
    N_("Asset lines"), N_("An inventory, SimBEL-style files or the Tripartite template."),
    "assets:read",
    (
        Column("class", "text", N_("Asset class"), N_("One of the study's classes."),
               "classe, classe d'actifs, classe d'actif, asset type, type d'actif, category,"
               "catégorie, poche, nature", "corporate", required=True),
        Column("market_value", "amount", N_("Market value"), N_("Accrued interest included."),
               "valeur de marché, val marché, vm, mv, valeur boursière, valeur de réalisation,"
               "fair value, juste valeur, valorisation, market valuation",
               1_020_000, required=True),
        Column("book_value", "amount", N_("Book value"), N_("The value in the accounts."),
               "valeur nette comptable, valeur comptable, vnc, val nc, net book value, vc, bv,"
               "carrying value, carrying amount, amortised cost, prix de revient, valeur d'achat,"
               "cost", 1_000_000, required=True),
        Column("name", "text", N_("Name"), N_("To recognise the line."),
               "nom, libellé, label, security, security name, instrument name, instrument, titre,"
               "désignation, description, isin, code isin", "Bond 3% 2033"),
        Column("portfolio", "choice", N_("Portfolio"), N_("fund or shareholders."),
               "portefeuille", "fund",
               choices={"fund": "fonds, policyholders, assurés, fonds euro, fonds en euros,"
                                "actif général, general fund",
                        "shareholders": "shareholder, own funds, fonds propres, actionnaires, fp"}),
        Column("nominal", "amount", N_("Nominal"), N_("The face value of the whole line."),
               "valeur nominale, montant nominal, nominal amount, nominal value, face value,"
               "par value, notional", 1_000_000),
        Column("coupon", "rate", N_("Coupon rate"), N_("Yearly; the margin for a floating rate."),
               "taux de coupon, tx coupon, taux facial, taux nominal, taux, rate",
               0.03, bounds=(-0.05, 0.5), usual=0.2),
        Column("maturity", "years", N_("Maturity"), N_("Years left, or the date of redemption."),
               "maturité, maturité résiduelle, mat res, residual maturity, years to maturity,"
               "durée résiduelle, maturity date, date d'échéance, échéance, date de maturité, term",
               8, bounds=(0, 150), future=True),
        Column("rating", "number", N_("Rating"),
               N_("AAA to D, or a credit quality step from 0 to 6; blank if unrated."),
               "credit quality step, cqs, échelon de qualité de crédit, notation, credit rating",
               2, bounds=(0, 6)),
        Column("issuer", "text", N_("Issuer"), N_("Lines of one issuer count as one exposure."),
               "émetteur, issuer name, nom de l'émetteur, counterparty, contrepartie", "Issuer 1"),
        Column("issuer_type", "choice", N_("Type of issuer"),
               N_("sovereign (EEA, in its own currency), other_sovereign, covered or corporate."),
               "type d'émetteur, type émetteur", "corporate",
               choices={"sovereign": "souverain, souv, government, govt, gov, état, supranational",
                        "other_sovereign": "autre souverain, souverain hors eee",
                        "covered": "covered bond, sécurisée, obligation foncière",
                        "corporate": "corp, entreprise, privé, financial, financière"}),
        Column("currency", "text", N_("Currency"),
               N_("That of the exposure; amounts are in the study's currency."),
               "devise, ccy, monnaie", "EUR"),
        Column("income_yield", "rate", N_("Income yield"),
               N_("Dividends or rents, on market value."),
               "dividend yield, div, taux de dividende, rental yield, tx loyer, loyer,"
               "taux de loyer, rendement courant", bounds=(0, 1), usual=0.25),
        Column("provision", "amount", N_("Impairment provision"), N_("Already in the accounts."),
               "pdd, impairment, dépréciation, provision pour dépréciation durable"),
    ),
)
# fmt: on
