# SPDX-License-Identifier: GPL-3.0-or-later
"""A user's channel in place of a scene, and a scene's channel for the user."""
import itertools
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from gnuradio import irs

NOISE = 1e-12


def path_gains(*shape):
    return 3e-6 * np.random.default_rng(1).normal(size=(*shape, 2)) @ [1, 1j]


def best_snr_db(paths):
    """By trying every configuration of two states."""
    signs = np.array(list(itertools.product([1, -1], repeat=paths.shape[-1] - 1)))
    return 10 * np.log10((abs(paths[..., :1] + paths[..., 1:] @ signs.T) ** 2).max(-1) / NOISE)


def trial(channel, method="pe", noise_power=NOISE, **settings):
    return irs.Trial(irs.SearchSettings(6, 2, 100, method, **settings), channel=channel,
                     noise_power=noise_power)


def test_a_sweep_plays_each_trial_once_and_the_others_play_the_first():
    paths = path_gains(5, 7)
    curves = irs.sweep(trial(paths), "probes", [50, 100], methods=["fit", "optimum"])
    assert curves["optimum"].trials_snr_db == pytest.approx(np.tile(best_snr_db(paths), (2, 1)))
    assert curves["fit"].loss_db[1] < 0.1
    copy = pickle.loads(pickle.dumps(trial(paths, "optimum")))
    assert irs.simulate(copy).snr_db == pytest.approx(best_snr_db(paths[0]))
    air = irs.channel_sim(6, 2, channel=paths, noise_power=NOISE)
    assert air.optimum_snr_db() == pytest.approx(best_snr_db(paths[0]))


def test_one_channel_is_played_as_often_as_asked_with_other_noise():
    curves = irs.sweep(trial(path_gains(7), noise_power=1e-9), "levels", [2], trials=20)
    assert len(set(curves["optimum"].trials_snr_db[0])) == 1
    assert 1 < len(set(curves["pe"].trials_snr_db[0]))


@pytest.mark.parametrize("shape, receivers, bands", [
    ((4, 2, 3), 2, 3), ((2, 3), 2, 3), ((4, 2), 2, 1), ((4, 3), 1, 3), ((2,), 2, 1),
    ((4, 1), 1, 1)])
def test_the_axes_are_trial_receiver_and_band(shape, receivers, bands):
    paths = np.asfortranarray(path_gains(*shape, 7))
    outcome = irs.simulate(trial(paths, "cpp", receivers=receivers, bands=bands))
    first = paths.reshape(-1, receivers * bands, 7)[0]
    fields = first @ np.r_[1, 1 - 2 * outcome.configuration]
    assert outcome.each_snr_db == pytest.approx(10 * np.log10(abs(fields) ** 2 / NOISE))


@pytest.mark.parametrize("scene", [irs.Scene("cluttered"), None])
def test_a_scene_s_own_channel_gives_the_scene_s_results(scene):
    search = irs.SearchSettings(12, 2, 60, "rms", seed=7, columns=4, receivers=2, bands=3)
    room = irs.Trial(search, scene=scene)
    paths = irs.channel_of(room, 4)
    assert paths.shape == (4, 2, 3, 13)
    given = irs.Trial(search, channel=paths, noise_power=1)
    ours, theirs = (irs.sweep(one, "levels", [2, 4], methods=["rms"], trials=4)["rms"]
                    for one in (room, given))
    assert ours.trials_snr_db.tolist() == theirs.trials_snr_db.tolist()
    air = irs.channel_sim(12, 2, seed=7, scene=scene, columns=4, receivers=2, bands=3,
                          bandwidth_hz=room.bandwidth_hz)
    assert air.each_snr_db([0] * 12) == pytest.approx(20 * np.log10(abs(paths[0].sum(-1))).ravel())


@pytest.mark.parametrize("name", ["h.npy", "h.npz", "h.mat", "more.npz:H"])
def test_the_commands_take_the_size_from_the_file(gr_irs, name):
    paths = path_gains(3, 2, 4, 7)
    np.save("h.npy", paths)
    np.savez_compressed("h.npz", H=paths, frequency=3e9)
    np.savez("more.npz", H=paths, places=np.ones((6, 3)))
    scipy.io.savemat("h.mat", {"H": paths})
    flags = ["--channel", name, "--noise-power", NOISE, "--probes", 100, "--json"]
    done = gr_irs("sweep", *flags, "--values", 2, "--save-channel", "out.npy")
    assert "trials 3, receivers 2, bands 4; the direct path and 6 elements" in done.stderr
    assert np.load("out.npy") == pytest.approx(paths / NOISE ** 0.5)
    sweep = json.loads(done.stdout)
    alone = json.loads(gr_irs("simulate", *flags, "--levels", 2, "--method", "pe").stdout)
    assert sweep["trials"] == 3
    assert alone["methods"]["optimum"]["snr_db"] == pytest.approx(
        sweep["trials_snr_db"]["optimum"][0][0])
    assert np.array_equal(trial(name).channel, paths)


def with_value(value, where):
    paths = path_gains(3, 7)
    paths[where] = value
    return paths


@pytest.mark.parametrize("channel, options, cause", [
    (path_gains(7), dict(noise_power=None), "needs a noise power"),
    (path_gains(7), dict(noise_power=np.nan), "needs a noise power"),
    (path_gains(7), dict(noise_power=1e-60), "300 dB above"),
    (path_gains(3, 6), {}, r"shape \(3, 6\).*\(trials, 1, 1, 7\).*put a 0 first"),
    (path_gains(7, 3), {}, r"shape \(7, 3\)"), (path_gains(1, 2, 1, 7), {}, "trials, 1, 1, 7"),
    (path_gains(1, 2, 7), {}, "trials, 1, 1, 7"),
    (path_gains(4, 3, 2, 7), dict(receivers=2, bands=3), "trials, 2, 3, 7"),
    (path_gains(0, 7), {}, r"shape \(0, 7\)"), (1.0, {}, r"shape \(\)"),
    (with_value(np.nan, (2, 4)), {}, r"NaN or infinite at \[2, 4\]"),
    (with_value(0, 1), {}, r"0 from \[1, 0\] to \[1, 6\]"),
    (np.ma.masked_invalid(with_value(np.nan, 0)), {}, "masked"), ([[1], [1, 2]], {}, "array of"),
    ("absent.npy", {}, "absent.npy"),
])
def test_a_wrong_channel_is_named_everywhere(channel, options, cause):
    for use in (lambda: irs.simulate(trial(channel, **options)),
                lambda: irs.sweep(trial(channel, **options), "levels", [2]),
                lambda: irs.channel_sim(6, 2, channel=channel,
                                        **{"noise_power": NOISE, **options})):
        with pytest.raises((ValueError, TypeError), match=cause):
            use()


@pytest.mark.parametrize("flags, cause", [
    ("--channel h.npy", "needs a noise power"), ("--noise-power 1", "that of a --channel"),
    ("--channel h.npy --noise-power 1 --scene open", "choose one"),
    ("--channel h.npy --noise-power 1 --elements 7", "put a 0 first"),
    ("--channel h.npy --noise-power 1 --no-direct", "do not change"),
    ("--channel h.npy --noise-power 1 --over elements", "of the 2 elements"),
    ("--channel two.npz --noise-power 1", "FILE:VARIABLE"), ("--channel h.csv", "no .npy"),
    ("--save-channel h.npy", "h.npy"), ("--save-channel new.npy --over elements", "one array"),
    ("--save-channel new.npy --scene coupled --elements 4", "couple"),
])
def test_bad_usage_is_named(gr_irs, flags, cause):
    np.save("h.npy", path_gains(7))
    np.savez("two.npz", direct=[1, 2], paths=np.ones((2, 6)))
    Path("h.csv").write_text("1,2,3\n")
    assert cause in gr_irs("sweep", "--values", 2, "--trials", 2, *flags.split(), status=2).stderr


def test_coefficients_in_physical_units_are_warned_of(capfd):
    irs.channel_sim(6, 2, coefficients=path_gains(7), noise_power=NOISE)
    assert "noise power" not in "".join(capfd.readouterr())
    irs.channel_sim(6, 2, coefficients=path_gains(7))
    assert "over the noise power of 1" in "".join(capfd.readouterr())
