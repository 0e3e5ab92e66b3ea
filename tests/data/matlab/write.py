# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes log.csv again as MATLAB's version 7.3, with Debian's python3-hdf5storage."""
import h5py
import hdf5storage
import numpy as np

table = np.loadtxt("log.csv", delimiter=",")
grids = table[:, :6].reshape(-1, 2, 3).astype(np.uint8)
field = 10 ** (table[:, 6] / 20) * np.exp(1j * np.arange(len(table)))
hdf5storage.savemat("version73.mat", {"configs": grids, "data": {"S21": field, "note": "hall"}},
                    store_python_metadata=False, truncate_existing=True, compress=True,
                    compress_size_threshold=100)


def mend(_: str, item: h5py.HLObject) -> None:
    """MATLAB gives the name of a class C's string type, and matio 1.5.23 needs that."""
    if (name := item.attrs.pop("MATLAB_class", None)) is not None:
        kind = h5py.h5t.C_S1.copy()
        kind.set_size(len(name))
        scalar = h5py.h5s.create(h5py.h5s.SCALAR)
        h5py.h5a.create(item.id, b"MATLAB_class", kind, scalar).write(np.array(name), kind)


with h5py.File("version73.mat", "r+") as file:
    file.visititems(mend)
