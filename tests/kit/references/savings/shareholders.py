"""The shareholders' portfolio. Its classes keep their weights, and bonds reinvest what they pay."""

import numpy as np

from tests.kit.references.savings.bonds import Bond
from tests.kit.references.savings.inputs import BONDS
from tests.kit.references.savings.lots import total_return


class Shareholders:
    def __init__(self, settings, lines, mixes, day):
        self._mixes = mixes
        self._settings, losses = settings, settings.investment.expected_loss
        self.funds = sum(line["market_value"] for line in lines)
        self.weights, self.bonds = {}, {}
        for line in lines:
            name, held = line["class"], settings.classes[line["class"]]
            self.weights[name] = self.weights.get(name, 0.0) + line["market_value"] / self.funds
            if held.kind in BONDS:
                self.bonds.setdefault(name, []).append(Bond.held(held, line, losses, day))
        self.tax_losses = self.untaxed_gain = 0.0
        self._mix = self.weights  # which shocks move, until the first year begins

    def strike(self, day, left_by_class):
        """Reprices bonds on the day, and leaves other classes the share given of their value."""
        left = dict(left_by_class)
        for name, bonds in self.bonds.items():
            before = sum(bond.market for bond in bonds)
            for bond in bonds:
                bond.revalue(day)
            left[name] = sum(bond.market for bond in bonds) / before
        mix = {name: share * left.get(name, 1.0) for name, share in self._mix.items()}
        self._gain(np.maximum(self.funds, 0) * (sum(mix.values()) - 1))
        self._mix = {name: share / sum(mix.values()) for name, share in mix.items()}

    def close(self, day, shock, result, capitalised):
        """Takes in the fund's result and the tax on its capitalised gains. Returns the tax."""
        rules = self._settings.shareholders
        earned = sum(w * self._return(name, day, shock) for name, w in self.weights.items())
        self._gain(self.funds * (np.where(self.funds > 0, earned, day.cash) - 1))
        taxable = result + capitalised + self.untaxed_gain - self.tax_losses
        tax, self.tax_losses = rules.tax_rate * np.maximum(taxable, 0), np.maximum(-taxable, 0)
        received = result + rules.tax_rate * capitalised - tax
        dividend = rules.dividend_share * np.maximum(received + self.untaxed_gain, 0)
        self.funds, self.untaxed_gain = self.funds + received - dividend, 0.0
        return tax

    def _gain(self, amount):
        self.funds, self.untaxed_gain = self.funds + amount, self.untaxed_gain + amount

    def _return(self, name, day, shock):
        held = self._settings.classes[name]
        if held.kind not in BONDS:
            return day.cash if held.kind == "cash" else total_return(held, day)
        bonds, losses = self.bonds[name], self._settings.investment.expected_loss
        before = sum(bond.market for bond in bonds)
        received = sum(bond.age(day) for bond in bonds)
        bonds[:] = [bond for bond in bonds if bond.years_left]
        bonds.append(Bond.bought(held, self._mixes[name], received, losses, day, shock))
        return sum(bond.market for bond in bonds) / before
