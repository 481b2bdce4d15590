"""Money over a ship's life, and the prices of harm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np

from keelwise.core.arrays import Floats
from keelwise.core.quantities import Quantity, formula
from keelwise.ship.metrics import HARMS, OPTIONAL_HARMS

# Published: the criterion of MSC 72/16, in US dollars.
USUAL_COST_PER_LIFE = 3_000_000.0


@dataclass(frozen=True)
class Economics:
    """`value_of_life` enters `total`; `cost_per_life` is the threshold for GCAF, NCAF and ALARP."""

    years: float = 25
    discount_rate: float = 0.05
    value_of_life: float = USUAL_COST_PER_LIFE
    cost_per_life: float = USUAL_COST_PER_LIFE
    defaulted: frozenset[str] = frozenset()
    """Which of those two the case left at the usual figure."""
    stated_prices: Mapping[str, float | None] = field(default_factory=dict)
    """Of the optional harms, by their names."""
    off_hire_rate: float | None = None
    counted: frozenset[str] = frozenset()
    """Which optional harms the case has, and `renewal_cost` if it has renewals."""

    def life_note(self, currency: str, key: Literal["value_of_life", "cost_per_life"]) -> str | None:
        """A warning for results that use `key`, if the dollar figure stands in another currency."""
        if key not in self.defaulted or currency.upper() in ("", "USD", "US$", "$"):
            return None
        return (
            f"The usual USD 3 million for a life is applied as 3 million {currency}, unconverted; "
            f"set `{key}` under [economics]."
        )

    @property
    def annuity(self) -> float:
        """The yearly payment that repays a capital of 1; a yearly sum over it is its present value."""
        if self.discount_rate == 0:
            return 1 / self.years
        return self.discount_rate / -math.expm1(-self.years * math.log1p(self.discount_rate))

    def price(self, harm: str) -> float | None:
        """The money that one unit of a harm stands for, unless it is unpriced."""
        if HARMS[harm].money:
            return 1.0
        stated, per_death = self.stated_prices.get(harm), HARMS[harm].per_death
        return self.value_of_life / per_death if stated is None and per_death else stated

    @property
    def harm_prices(self) -> dict[str, float]:
        """The price of each of the case's harms but death, by its name; 0 for one that is unpriced."""
        counted = [harm for harm in OPTIONAL_HARMS if harm in self.counted]
        return {harm: self.price(harm) or 0.0 for harm in ("loss", *counted)}

    def renewals(self, life: Quantity) -> Quantity:
        """The present value of paying 1 again after each `life`, while that is less than `years`."""
        return formula(partial(_renewals, self.years, self.discount_rate), life)


def renewal_count(years: float, life: Floats | float) -> Floats:
    """A life that divides the years but for rounding, as 0.1 does 0.3, has no renewal at their end."""
    return np.asarray(np.maximum(np.ceil(years / life * (1 - 1e-12)) - 1, 0))


def _renewals(years: float, discount_rate: float, life: Floats) -> Floats:
    count, decay = renewal_count(years, life), life * math.log1p(discount_rate)
    return np.exp(-decay) * np.expm1(-decay * count) / np.expm1(-decay) if discount_rate else count
