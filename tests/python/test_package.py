# SPDX-License-Identifier: GPL-3.0-or-later
"""What a NumPy user expects of every class: stubs, docstrings, a repr, and pickles."""
import copy
import multiprocessing
import pickle
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio import irs


def public_members(scope=irs, prefix=""):
    for name, member in vars(scope).items():
        if not name.startswith("_") and not isinstance(member, type(irs)):
            yield prefix + name, getattr(scope, name)
            if isinstance(member, type):
                yield from public_members(member, f"{prefix}{name}.")


def contents(value):
    """All that can be read from it, in a form that compares."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, (list, tuple)):
        return [contents(item) for item in value]
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    fields = [name for name, member in vars(type(value)).items() if isinstance(member, property)]
    return contents({name: getattr(value, name) for name in fields}) if fields else value


@pytest.fixture(scope="module")
def values(tmp_path_factory):
    log = tmp_path_factory.mktemp("values") / "log.csv"
    scene = irs.Scene("walk")
    scene.pitch_m, scene.scatter.count = 0.03, 3
    search = irs.SearchSettings(16, 2, 150, "adaptive", columns=4, seed=2**63 + 1, receivers=2,
                                weights=[1, 2], states=[1, -0.8 + 0.1j])
    trial = irs.Trial(search, scene=irs.Scene("open"), samples_per_probe=3)
    outcome = irs.simulate(trial, log=log, note="hall")
    tracked = irs.Trial(irs.SearchSettings(64, 2, 300, "adaptive", track=True), scene=scene)
    return [trial, outcome, tracked, irs.simulate(tracked), irs.read_log(log),
            irs.estimate_log(log)[0], irs.Report(outcome.status, 2, rows=4, pitch_m=(1, 2)),
            irs.sweep(trial, "probes", [20, 30], methods=["pe", "optimum"], trials=3)["pe"],
            irs.SearchSettings(3, 2, codebook=[[0, 1, 1], [1, 0, 0]], lag=irs.Lag(2, 0.5)),
            irs.Timing(2e6, self_timing=False), irs.Scenario(receiver_m=(1, 2, 3)),
            irs.ReadingsSettings("udp:127.0.0.1:1", "rsrp"), irs.ModemSettings(markers=0.1)]


def test_the_stubs_are_those_of_the_module(source):
    script = runpy.run_path(source / "scripts/make_stubs.py")
    for path, text in script["stubs"]().items():
        assert path.read_text() == text, "run scripts/make_stubs.py"


@pytest.mark.parametrize("first", ["import gr_irs", "from gnuradio import irs"])
def test_both_packages_offer_the_same_objects_in_either_order(first):
    program = f"""{first}
import sys
assert ("gnuradio.gr" in sys.modules) == ("irs" in dir())
import gr_irs
from gnuradio import irs
names = [name for name in vars(gr_irs) if not name.startswith("_")]
assert len(names) > 40 and all(getattr(irs, name) is getattr(gr_irs, name) for name in names)
assert not hasattr(gr_irs, "beamformer")
irs.beamformer(gr_irs.SearchSettings(4, 2, 20), gr_irs.Timing(1e6))
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_compiled_module_s_earlier_name_still_gives_the_classes():
    from gnuradio.irs.irs_python import Search, beamformer
    assert (Search, beamformer) == (irs.irs_python.Search, irs.beamformer)


def test_the_blocks_work_beside_a_user_s_own_file_named_gr_irs():
    Path("gr_irs.py").write_text("print('mine')")
    program = "from gnuradio import irs; irs.estimator(irs.SearchSettings(4, 2, 20))"
    subprocess.run([sys.executable, "-B", "-c", program], check=True)


def test_everything_has_a_docstring():
    def has_words(member):
        return any(line and ") -> " not in line and "(*args, " not in line
                   and line != "Overloaded function."
                   for line in (member.__doc__ or "").splitlines())

    assert [name for name, member in public_members() if not has_words(member)] == []


def test_every_class_with_fields_pickles_unless_it_holds_a_device_or_a_search():
    assert {name for name, member in public_members()
            if isinstance(member, type) and not hasattr(member, "__setstate__")
            and any(isinstance(field, property) for field in vars(member).values())
            } == {"Search", "LinkReadings", "SurfaceDescription"}


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_a_pickle_holds_every_field(values, protocol):
    for value in values:
        assert contents(pickle.loads(pickle.dumps(value, protocol))) == contents(value)


def test_a_pickled_trial_runs_and_a_pickled_report_saves_as_the_original(values, tmp_path):
    trial, outcome, report = values[0], values[1], values[6]
    assert contents(irs.simulate(copy.deepcopy(trial))) == contents(outcome)
    irs.save_report("a.json", report)
    irs.save_report("b.json", copy.deepcopy(report))
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()


def test_a_pool_of_processes_maps_the_package_s_own_functions():
    trials = [irs.Trial(irs.SearchSettings(8, 2, 50, seed=seed)) for seed in (1, 2)]
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert contents(pool.map(irs.simulate, trials)) == contents([*map(irs.simulate, trials)])


def test_a_repr_shows_the_fields_and_stays_short(values):
    assert repr(irs.Lag(2, 0.5)) == "Lag(delay=2, weight=0.5, in_db=True, renewal=1, prompt=False)"
    assert "configurations=<150 x 16 int64>" in repr(values[4])
    for value in [*values, irs.Search(4), irs.channel_sim(), values[1].status.result.model]:
        assert " at 0x" not in repr(value) and len(repr(value)) < 2500


def test_settings_give_back_what_they_were_given():
    given = dict(elements=4, levels=2, probes=9, method="fit", seed=5, states=[1, -1j],
                 learn_states=True, codebook=[[0, 1, 0, 1]], target_loss_db=0.5, lookahead=3,
                 columns=2, panel_columns=[1, 1], waves=False, receivers=2, bands=3,
                 objective="sum", nulls=[1], offsets_db=[1, 2], weights=[3, 4],
                 patterns=[[1, 1]], track=True, duration_s=7)
    settings = irs.SearchSettings(**given)
    assert {name: np.asarray(getattr(settings, name)).tolist() for name in given} == given


def test_many_probes_told_at_once_are_told_in_turn_or_not_at_all():
    random = np.random.default_rng(1)
    probes = random.integers(0, 2, (80, 6))
    powers = abs(1 + (1 - 2 * probes) @ random.normal(size=(6, 2))) ** 2
    at_once, in_turn = (irs.Search(6, 2, 80, "fit", receivers=2) for _ in range(2))
    with pytest.raises(ValueError, match="probe 79: .*-1"):
        at_once.tell(probes, np.vstack([powers[:-1], [1, -1]]))
    with pytest.raises(ValueError, match=r"shape \(2, 80\).* 80 rows"):
        at_once.tell(probes, powers.T)
    at_once.tell(probes, powers)
    for probe, power in zip(probes, powers):
        in_turn.tell(probe, power)
    assert contents(at_once.best()) == contents(in_turn.best())


def test_a_model_predicts_unmeasured_configurations_and_knows_its_errors():
    random = np.random.default_rng(1)
    paths = random.normal(size=(17, 2)) @ [1, 1j]
    probes = random.integers(0, 4, (700, 16))
    fields = paths[0] + 1j ** probes @ paths[1:]
    noise = 0.5 * random.normal(size=(400, 2)) @ [1, 1j]
    model = irs.estimate(probes[:400], abs(fields[:400] + noise) ** 2).model
    predicted, true = irs.predict(model, probes[400:]), abs(fields[400:]) ** 2 + 0.5
    assert np.std(predicted - true) < 0.1 * np.std(true)
    assert irs.predict(model, probes[400]) == predicted[0]
    # Powers leave a common phase open. The mean of 16 squared errors scatters by a quarter.
    turned = model.paths * np.exp(1j * np.angle(np.vdot(model.paths, paths[1:])))
    assert 1 / 3 < np.mean(abs(turned - paths[1:]) ** 2) / np.mean(model.variances) < 3
    for wrong, cause in ([0] * 15, "15 states"), ([[4] * 16], "state 4"), (0, "shape"):
        with pytest.raises(ValueError, match=cause):
            irs.predict(model, wrong)


def test_a_coupled_model_pickles_and_predicts_better_than_its_sum_of_paths():
    search = irs.SearchSettings(36, 2, 500, "fit", columns=6)
    trial = irs.Trial(search, scene=irs.Scene("coupled"), samples_per_probe=100)
    model = copy.deepcopy(irs.simulate(trial).status.result.model)
    assert model.coupling and model.panel_columns == [6]
    air = irs.channel_sim(36, 2, scene=trial.scene)
    probes = np.random.default_rng(1).integers(0, 2, (100, 36))
    true = [1 + 10 ** (air.snr_db(probe) / 10) for probe in probes]
    summed = abs(model.direct + model.states[probes] @ model.paths) ** 2 + model.noise_power
    assert np.std(irs.predict(model, probes) - true) < np.std(summed - true) / 2
