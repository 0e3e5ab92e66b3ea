# SPDX-License-Identifier: GPL-3.0-or-later
"""One simulated measurement, and the ways in which labs write such things down."""
import numpy as np


class Measurement:
    """Random probes of a hidden channel whose best configuration is `best`."""

    def __init__(self, elements=12, levels=2, probes=200, seed=1):
        rng = np.random.default_rng(seed)
        self.levels = levels
        self.best = rng.integers(levels, size=elements)
        self.states = rng.integers(levels, size=(probes, elements))
        paths = np.exp(2j * np.pi * (self.states - self.best) / levels)
        field = elements + paths.sum(axis=1) + 0.1 * rng.standard_normal(probes)
        self.dbm = np.round(20 * np.log10(abs(field)) - 70, 2)
        self.powers = 10 ** (self.dbm / 10)
        self.field = np.sqrt(self.powers) * np.exp(2j * np.pi * rng.random(probes))

    def text(self, row, top=""):
        """`row` is a format over the fields below."""
        return top + "".join(row.format(**self.fields(i)) + "\n" for i in range(len(self.dbm)))

    def fields(self, i):
        states, bits = self.states[i], (self.levels - 1).bit_length()
        value = int("".join(f"{state:0{bits}b}" for state in states), 2)

        def joined(values):
            return ",".join(map(str, values))
        return dict(
            i=i, n=i + 1, dbm=self.dbm[i], power=self.powers[i], value=value,
            comma_dbm=str(self.dbm[i]).replace(".", ","),
            hex=f"{value:0{-(-len(states) * bits // 4)}x}",
            HEX=f"{value:0{-(-len(states) * bits // 4)}X}",
            digits="".join(map(str, states)), states=joined(states), from1=joined(states + 1),
            backwards=joined(states[::-1]), spaced=" ".join(map(str, states)),
            signs=joined(1 - 2 * states), degrees=joined(states * 360 / self.levels),
            centred=joined((states * 360 // self.levels + 180) % 360 - 180),
            radians=joined(np.round(states * 2 * np.pi / self.levels, 2)),
            savetxt=" ".join(f"{state:.18e}" for state in states),
            stamp=f"2025-06-30 12:{i // 60 % 60:02}:{i % 60:02}.5", epoch=1751284800 + i * 900.5,
            re=self.field[i].real, im=self.field[i].imag, mag=abs(self.field[i]),
            deg=np.angle(self.field[i], deg=True), z=complex(self.field[i]),
            hz=2450001000 + i % 3 * 10, lap=i % 50)

    def names(self, pattern="s{}", first=0, step=1):
        numbers = range(first, first + self.states.shape[1])[::step]
        return ",".join(pattern.format(n) for n in numbers)
