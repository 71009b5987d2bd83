from alm_engine.common.i18n import N_
from alm_engine.readers.columns import Column, Kind

# fmt: off
ASSETS = Kind(
    N_("Asset lines"), N_("An inventory, SimBEL-style files or the Tripartite template."),
    "assets:read",
    (
        Column("class", "text", N_("Asset class"), N_("One of the study's classes."),
               "classe, classe d'actifs, classe d'actif, asset type, type d'actif, category,"
               "catégorie, poche, nature", "corporate", required=True,
               also="type, asset category, catégorie d'actif, famille"),
        Column("market_value", "amount", N_("Market value"), N_("Accrued interest included."),
               "valeur de marché, val marché, vm, mv, valeur boursière, valeur de réalisation,"
               "fair value, juste valeur, valorisation, market valuation",
               1_020_000, required=True,
               also="value at close, closing value, current value, market val, mkt value, mkt val,"
                    "valeur actuelle, valeur vénale, valeur de clôture, valuation, market, marché",
               topics="holding accrued currency"),
        Column("book_value", "amount", N_("Book value"), N_("The value in the accounts."),
               "valeur nette comptable, valeur comptable, vnc, val nc, net book value, vc, bv,"
               "carrying value, carrying amount, amortised cost, prix de revient, valeur d'achat,"
               "cost", 1_000_000, required=True,
               also="purchase cost, acquisition cost, acquisition value, historical cost,"
                    "coût d'achat, coût d'acquisition, valeur d'acquisition, coût, book,"
                    "book cost, comptable",
               topics="holding currency"),
        Column("name", "text", N_("Name"), N_("To recognise the line."),
               "nom, libellé, label, security, security name, instrument name, instrument, titre,"
               "désignation, description, isin, code isin", "Bond 3% 2033",
               also="holding, asset name, actif"),
        Column("portfolio", "choice", N_("Portfolio"), N_("fund or shareholders."),
               "portefeuille", "fund",
               choices={"fund": "fonds, policyholders, assurés, fonds euro, fonds en euros,"
                                "actif général, general fund",
                        "shareholders": "shareholder, own funds, fonds propres, actionnaires, fp"}),
        Column("nominal", "amount", N_("Nominal"), N_("The face value of the whole line."),
               "valeur nominale, montant nominal, nominal amount, nominal value, face value,"
               "par value, notional", 1_000_000,
               topics="holding currency"),
        Column("coupon", "rate", N_("Coupon rate"), N_("Yearly; the margin for a floating rate."),
               "taux de coupon, tx coupon, taux facial, taux nominal, taux, rate",
               0.03, bounds=(-0.05, 0.5), usual=0.2,
               topics="period"),
        Column("maturity", "years", N_("Maturity"), N_("Years left, or the date of redemption."),
               "maturité, maturité résiduelle, mat res, residual maturity, years to maturity,"
               "durée résiduelle, maturity date, date d'échéance, échéance, date de maturité, term",
               8, bounds=(0, 150), future=True,
               also="tenor, remaining life, durée de vie",
               topics="time origin"),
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
               "taux de loyer, rendement courant", bounds=(0, 1), usual=0.25,
               topics="period"),
        Column("provision", "amount", N_("Impairment provision"), N_("Already in the accounts."),
               "pdd, impairment, dépréciation, provision pour dépréciation durable",
               topics="currency"),
    ),
    evidence=(
        Column("quantity", "number", N_("Quantity"), N_("Times the price, gives the value."),
               "quantité, qty, qté, units, units held, shares, number of shares, number of units,"
               "nombre de titres, nombre de parts, nombre d'actions, nb titres, nb parts, nombre,"
               "no of shares, no of units, nb actions, shares held, quantité détenue"),
        Column("price", "number", N_("Price"), N_("Of one unit, or in percent of the nominal."),
               "cours, prix, unit price, prix unitaire, market price, prix de marché, last price,"
               "dernier cours, closing price, cours de clôture, cours de bourse, share price, nav,"
               "valeur liquidative, vl", topics="holding accrued currency"),
        Column("unit_cost", "number", N_("Unit cost"), N_("Times the quantity, the book value."),
               "pru, prix de revient unitaire, purchase price, average cost, cost price,"
               "prix d'achat, cours d'achat, book price", topics="currency"),
        Column("accrued_interest", "amount", N_("Accrued interest"), N_("Added to clean values."),
               "accrued, coupon couru, coupons courus, intérêts courus, icne", topics="currency"),
        Column("exchange_rate", "number", N_("Exchange rate"), N_("For amounts in local currency."),
               "fx, fx rate, taux de change, cours de change, change, cours devise, parité,"
               "conversion rate, taux de conversion", bounds=(1e-9, 1e9),
               pattern=r"\b(?:fx|exchange rate|(?:taux|cours) de change|eur per)\b"),
        Column("redemption_date", "years", N_("Date of redemption"), N_("Prevails over a term."),
               "redemption date, maturity date, date d'échéance, date de remboursement, échéance,"
               "date de maturité, redemption, remboursement, final maturity, end date, date de fin,"
               "expiry date, due date, repayment date, matures, maturity",
               bounds=(0, 150), future=True),
        Column("issue_date", "date", N_("Date of issue"), N_("From which an original term runs."),
               "date d'émission, issued, émission, start date, date de jouissance, issue year"),
    ),
)
# fmt: on
