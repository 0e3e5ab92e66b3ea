# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/make_stubs.py. Do not edit.
import os
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple, Union, overload

import numpy
from numpy.typing import ArrayLike, NDArray

class Coupling:
    """How much of what a neighbour reflects falls on an element."""
    @property
    def rows(self) -> int:
        """By which the neighbour lies lower."""
    @property
    def columns(self) -> int:
        """By which it lies further right."""
    @property
    def coefficient(self) -> complex:
        """Over the wave that falls on the element directly."""
    @property
    def variance(self) -> float:
        """Of the coefficient, were the others known."""

class Model:
    """A fitted channel. Without coupling, power = |direct + sum(paths * states[s])|**2 +
    noise_power."""
    @property
    def direct(self) -> complex:
        """The path that bypasses the surface."""
    @property
    def paths(self) -> NDArray[numpy.complex128]:
        """The path through each element."""
    @property
    def states(self) -> NDArray[numpy.complex128]:
        """The response of each state."""
    @property
    def noise_power(self) -> float:
        """In the unit of the powers that were told."""
    @property
    def variances(self) -> NDArray[numpy.float64]:
        """Of each path: the mean of abs(error)**2."""
    @property
    def pseudo_variances(self) -> NDArray[numpy.complex128]:
        """Of each path: the mean of error**2, which gives its direction."""
    @property
    def state_variances(self) -> NDArray[numpy.float64]:
        """Of each state; empty unless they were learned."""
    @property
    def coupling(self) -> List[Coupling]:
        """Empty unless the powers show that the elements couple."""
    @property
    def panel_columns(self) -> List[int]:
        """With coupling, the columns of each panel of the grid."""

def predict(model: Model, configuration: ArrayLike) -> Any:
    """The power that a model expects, with its coupling and noise: a number for one
    configuration, or an array for several as rows."""

class Lag:
    """How an instrument's readings lag behind the surface."""
    def __init__(
        self,
        delay: float = 0.0,
        weight: float = 1.0,
        in_db: bool = True,
        renewal: int = 1,
    ) -> None:
        ...
    @property
    def delay(self) -> float:
        """In readings. With a fraction, a reading is a blend of two probes."""
    @property
    def weight(self) -> float:
        """The share of a reading that is new."""
    @property
    def in_db(self) -> bool:
        """False if the smoothing is of linear powers."""
    @property
    def renewal(self) -> int:
        """The value changes only at every so many readings."""
    @property
    def prompt(self) -> bool:
        """True if there is no lag at all."""

class Wave:
    """A wave across the grid, in turns per element."""
    @property
    def tilt_x(self) -> float:
        """Spatial frequency along a row, from -0.5 to 0.5."""
    @property
    def tilt_y(self) -> float:
        """Spatial frequency down a column."""
    @property
    def bend_x(self) -> float:
        """Curvature along a row: the factor of x**2 in the phase."""
    @property
    def bend_y(self) -> float:
        """Curvature down a column."""
    @property
    def share(self) -> float:
        """Of the power of all paths."""

class PowerResult:
    """What a result says of one band of one receiver."""
    @property
    def receiver(self) -> int:
        """Counted from 0."""
    @property
    def band(self) -> int:
        """Counted from 0."""
    @property
    def nulled(self) -> bool:
        """Whether power is kept away from it."""
    @property
    def probes(self) -> int:
        """How many it did not miss."""
    @property
    def effect(self) -> bool:
        """Whether the surface moves this power."""
    @property
    def mean_power(self) -> float:
        """Of the probes that were not steered."""
    @property
    def predicted_gain_db(self) -> Optional[float]:
        """Over mean_power; below 0 for a null."""
    @property
    def explained(self) -> Optional[float]:
        """The share of its variance that its model predicts."""
    @property
    def model(self) -> Optional[Model]:
        """Its fitted channel, for fit and adaptive."""
    @property
    def gain_db(self) -> Optional[float]:
        """As a run measured it."""

class BestRow:
    """The best configuration that was measured."""
    @property
    def index(self) -> int:
        """Of its measurement, from 0."""
    @property
    def configuration(self) -> NDArray[numpy.int64]:
        """The state of each element."""
    @property
    def power(self) -> float:
        """The mean of its repeats, if it has any."""

class Track:
    """How a search that tracks has fared."""
    class Event:
        """began, lost, recovered or level."""
        @property
        def probes(self) -> int:
            """How many were measured by then."""
        @property
        def kind(self) -> str:
            """'began', 'lost', 'recovered' or 'level'."""
    @property
    def following(self) -> bool:
        """False while it aims, at first or after a loss."""
    @property
    def losses(self) -> int:
        """How often the beam was lost."""
    @property
    def began(self) -> int:
        """How many probes the first aim took."""
    @property
    def events(self) -> List[Track.Event]:
        """The last 1000, in order."""

class Result:
    """The best configuration, and how far to trust it."""
    @property
    def configuration(self) -> NDArray[numpy.int64]:
        """The state of each element. Trust it only if `effect` is true."""
    @property
    def method(self) -> str:
        """The name of the method."""
    @property
    def probes(self) -> int:
        """How many measurements went into it."""
    @property
    def effect(self) -> bool:
        """True if the verdict is 'beam'."""
    @property
    def mean_power(self) -> float:
        """Of the probes that were not steered. Gains are stated over it."""
    @property
    def amplitudes(self) -> NDArray[numpy.float64]:
        """Of each element's path, the strongest being 1; may be empty."""
    @property
    def phases_rad(self) -> NDArray[numpy.float64]:
        """The phase that each element should add; may be empty."""
    @property
    def predicted_gain_db(self) -> Optional[float]:
        """Over the mean of random probes, for fit and adaptive."""
    @property
    def explained(self) -> Optional[float]:
        """The share of the power's variance that the model predicts."""
    @property
    def model(self) -> Optional[Model]:
        """The fitted channel, for fit and adaptive."""
    @property
    def warnings(self) -> List[str]:
        """What to know before trusting it, in sentences."""
    @property
    def explanation(self) -> str:
        """'waves' or 'independent'; '' if no waves were looked for."""
    @property
    def waves(self) -> List[Wave]:
        """The strongest first."""
    @property
    def objective(self) -> str:
        """'' if there is one power and it is to be strong."""
    @property
    def powers(self) -> List[PowerResult]:
        """With several powers, what it says of each."""
    @property
    def verdict(self) -> str:
        """'beam', 'undecided' or 'no effect'."""
    @property
    def reason(self) -> str:
        """Why there is no beam, or why it is only the best row."""
    @property
    def best_row(self) -> BestRow:
        """The best configuration that was measured."""
    @property
    def over_best_row_db(self) -> Optional[float]:
        """Expected power over that of the best row."""
    @property
    def expected_loss_db(self) -> Optional[float]:
        """Against the best of all configurations, if the model is right."""
    @property
    def next_probes(self) -> int:
        """If probes are lacking, how many random ones to measure next."""
    @property
    def track(self) -> Optional[Track]:
        """How tracking fared, if the search tracked."""
    @property
    def lag(self) -> Lag:
        """The instrument's lag that was allowed for."""

class SearchSettings:
    """What a search, a block or a trial is to look for. `method` is a name, or your own: a
    class that takes the settings and has ask(), tell() and best()."""
    @overload
    def __init__(
        self,
        elements: int,
        levels: int = 2,
        probes: int = 2000,
        method: Any = 'pe',
        *,
        seed: int = 1,
        states: ArrayLike = [],
        learn_states: bool = False,
        codebook: ArrayLike = [],
        target_loss_db: float = 0.0,
        lookahead: int = 0,
        columns: int = 0,
        panel_columns: ArrayLike = [],
        waves: bool = True,
        receivers: int = 1,
        bands: int = 1,
        objective: str = 'min',
        nulls: ArrayLike = [],
        offsets_db: ArrayLike = [],
        weights: ArrayLike = [],
        patterns: ArrayLike = [],
        track: bool = False,
        duration_s: float = 0.0,
        lag: Optional[Lag] = None,
    ) -> None:
        ...
    @overload
    def __init__(self, settings: SearchSettings) -> None:
        ...
    @property
    def elements(self) -> int:
        """N, the size of a configuration."""
    @property
    def levels(self) -> int:
        """K, states per element."""
    @property
    def probes(self) -> int:
        """T, the most that the method measures."""
    @property
    def method(self) -> str:
        """Its name."""
    @property
    def seed(self) -> int:
        """The same seed gives the same probes everywhere."""
    @property
    def states(self) -> NDArray[numpy.complex128]:
        """The measured response of each state; empty for ideal ones."""
    @property
    def learn_states(self) -> bool:
        """Whether fit and adaptive learn that response."""
    @property
    def codebook(self) -> NDArray[numpy.int64]:
        """Probes to use in place of random ones, a row each."""
    @property
    def target_loss_db(self) -> float:
        """Stop once more probes would gain less; 0 never does."""
    @property
    def lookahead(self) -> int:
        """How many probes adaptive plans beyond its measurements."""
    @property
    def columns(self) -> int:
        """Of the elements' grid; 0 if their places are unknown."""
    @property
    def panel_columns(self) -> List[int]:
        """For panels side by side, the columns of each."""
    @property
    def waves(self) -> bool:
        """Whether fit and adaptive look for waves across the grid."""
    @property
    def receivers(self) -> int:
        """How many measure each probe."""
    @property
    def bands(self) -> int:
        """Of each receiver."""
    @property
    def objective(self) -> str:
        """'min', 'sum' or 'rate', for several powers."""
    @property
    def nulls(self) -> List[int]:
        """Receivers to keep power away from, counted from 0."""
    @property
    def offsets_db(self) -> NDArray[numpy.float64]:
        """What to add to each receiver or power, to compare them."""
    @property
    def weights(self) -> NDArray[numpy.float64]:
        """How much each receiver or power counts."""
    @property
    def patterns(self) -> NDArray[numpy.int64]:
        """For race, the elements' states in each stored pattern."""
    @property
    def track(self) -> bool:
        """Aim, then keep following the channel."""
    @property
    def duration_s(self) -> float:
        """Ends a flowgraph's tracking; 0 never does."""
    @property
    def lag(self) -> Optional[Lag]:
        """Of the instrument; with None, fit and adaptive learn it."""
    @property
    def own_methods(self) -> Dict[Any, Any]:
        """Your own that were given, by name."""

class Search:
    """Decides what to probe next and which configuration is best."""
    @overload
    def __init__(
        self,
        elements: int,
        levels: int = 2,
        probes: int = 2000,
        method: Any = 'pe',
        *,
        seed: int = 1,
        states: ArrayLike = [],
        learn_states: bool = False,
        codebook: ArrayLike = [],
        target_loss_db: float = 0.0,
        lookahead: int = 0,
        columns: int = 0,
        panel_columns: ArrayLike = [],
        waves: bool = True,
        receivers: int = 1,
        bands: int = 1,
        objective: str = 'min',
        nulls: ArrayLike = [],
        offsets_db: ArrayLike = [],
        weights: ArrayLike = [],
        patterns: ArrayLike = [],
        track: bool = False,
        duration_s: float = 0.0,
        lag: Optional[Lag] = None,
    ) -> None:
        ...
    @overload
    def __init__(self, settings: SearchSettings) -> None:
        ...
    @property
    def settings(self) -> SearchSettings:
        """As they were given."""
    def ask(self) -> Optional[NDArray[numpy.int64]]:
        """The next probe, or None if there is none for now."""
    def ask_now(self) -> Optional[NDArray[numpy.int64]]:
        """As ask(), but adaptive steers by the measurements that it has, and does not wait."""
    def tell(self, configuration: ArrayLike, power: Any) -> None:
        """Adds a measurement; the power is linear, in any unit. Several are a list, or an array
        by receiver and band, in which NaN is a reading that was missed. For many probes at
        once, give both a first axis by probe; if one is refused, none is added."""
    def done(self) -> bool:
        """True once every probe is measured, or the target loss is reached."""
    def track(self) -> Optional[Track]:
        """How tracking has fared so far, or None if it does not track."""
    def best(self) -> Result:
        """The Result from the measurements so far."""

class Scene:
    """A room with a surface in it. Assign to a field to change it."""
    def __init__(self, name: Union[str, os.PathLike[str]]) -> None:
        """A built-in scene, or a scene file."""
    class Antenna:
        """A transmitter or a receiver."""
        def __init__(
            self,
            position_m: ArrayLike,
            *,
            spread_m: ArrayLike = [0.0, 0.0, 0.0],
            route: Sequence[Tuple[float, ArrayLike]] = [],
            repeats: bool = False,
        ) -> None:
            """`route` holds pairs of time_s and offset_m."""
        @property
        def position_m(self) -> List[float]:
            """x, y and z from the surface's centre, which faces +z."""
        @position_m.setter
        def position_m(self, value: List[float]) -> None:
            ...
        @property
        def spread_m(self) -> List[float]:
            """The seed moves it by up to this, either way."""
        @spread_m.setter
        def spread_m(self, value: List[float]) -> None:
            ...
        @property
        def route(self) -> List[Tuple[float, List[float]]]:
            """Pairs of time_s and offset_m, between which it moves in straight lines."""
        @property
        def repeats(self) -> bool:
            """After its last waypoint it starts again."""
        @repeats.setter
        def repeats(self, value: bool) -> None:
            ...
    class Reflector:
        """A plane that mirrors the antennas."""
        def __init__(self, point_m: ArrayLike, normal: ArrayLike, loss_db: float = 10.0) -> None:
            ...
        @property
        def point_m(self) -> List[float]:
            """Any point on it."""
        @property
        def normal(self) -> List[float]:
            """Its direction."""
        @property
        def loss_db(self) -> float:
            """Of a reflection."""
    class Scatter:
        """Small objects at random places."""
        @property
        def count(self) -> int:
            """How many objects there are."""
        @count.setter
        def count(self, value: int) -> None:
            ...
        @property
        def ratio_db(self) -> float:
            """Their power over the line of sight's, on each hop."""
        @ratio_db.setter
        def ratio_db(self, value: float) -> None:
            ...
        @property
        def room_m(self) -> List[float]:
            """Width, height and depth of the space that they fill."""
        @room_m.setter
        def room_m(self, value: List[float]) -> None:
            ...
        @property
        def speed_m_per_s(self) -> float:
            """Each circles at this speed, so the paths fade."""
        @speed_m_per_s.setter
        def speed_m_per_s(self, value: float) -> None:
            ...
    class Dipoles:
        """Elements that couple."""
        def __init__(
            self,
            *,
            length_m: Optional[float] = None,
            height_m: Optional[float] = None,
            loss_db: float = 0.1,
            phase_deg: float = 90.0,
        ) -> None:
            ...
        @property
        def length_m(self) -> Optional[float]:
            """With None, 0.46 wavelengths, or 0.92 of the pitch if that is less."""
        @property
        def height_m(self) -> Optional[float]:
            """Over the wall; with None, a quarter wavelength."""
        @property
        def loss_db(self) -> float:
            """Of a lone dipole, on each hop."""
        @property
        def phase_deg(self) -> float:
            """Added to each state's phase to give its load's reflection."""
    @property
    def frequency_hz(self) -> float:
        """Of the carrier."""
    @frequency_hz.setter
    def frequency_hz(self, value: float) -> None:
        ...
    @property
    def pitch_m(self) -> Optional[float]:
        """Between elements; None is half a wavelength."""
    @pitch_m.setter
    def pitch_m(self, value: Optional[float]) -> None:
        ...
    @property
    def transmit_dbm(self) -> float:
        """The transmitter's power."""
    @transmit_dbm.setter
    def transmit_dbm(self, value: float) -> None:
        ...
    @property
    def noise_dbm(self) -> float:
        """Each receiver's noise power."""
    @noise_dbm.setter
    def noise_dbm(self, value: float) -> None:
        ...
    @property
    def transmitter(self) -> Scene.Antenna:
        """Its Antenna."""
    @transmitter.setter
    def transmitter(self, value: Scene.Antenna) -> None:
        ...
    @property
    def receivers(self) -> List[Scene.Antenna]:
        """A copy of the list; assign a list to change it."""
    @receivers.setter
    def receivers(self, value: List[Scene.Antenna]) -> None:
        ...
    @property
    def direct(self) -> bool:
        """False blocks all that bypasses the surface."""
    @direct.setter
    def direct(self, value: bool) -> None:
        ...
    @property
    def direct_loss_db(self) -> float:
        """Of all that bypasses the surface."""
    @direct_loss_db.setter
    def direct_loss_db(self, value: float) -> None:
        ...
    @property
    def reflectors(self) -> List[Scene.Reflector]:
        """A copy of the list; assign a list to change it."""
    @reflectors.setter
    def reflectors(self, value: List[Scene.Reflector]) -> None:
        ...
    @property
    def scatter(self) -> Scene.Scatter:
        """Small objects in front of the surface."""
    @scatter.setter
    def scatter(self, value: Scene.Scatter) -> None:
        ...
    @property
    def gain_error_db(self) -> float:
        """Standard deviation among the elements."""
    @gain_error_db.setter
    def gain_error_db(self, value: float) -> None:
        ...
    @property
    def phase_error_deg(self) -> float:
        """Standard deviation among the elements."""
    @phase_error_deg.setter
    def phase_error_deg(self, value: float) -> None:
        ...
    @property
    def dipoles(self) -> Optional[Scene.Dipoles]:
        """With None, the elements do not couple."""
    @dipoles.setter
    def dipoles(self, value: Optional[Scene.Dipoles]) -> None:
        ...

def scenes() -> List[str]:
    """The names of the built-in scenes."""

class Place:
    """Where an antenna stands, as seen from the surface's centre. To someone who faces the
    surface, x is to the right, y is up, and z is toward them."""
    def __init__(
        self,
        azimuth_deg: float,
        elevation_deg: float = 0.0,
        distance_m: float = ...,
    ) -> None:
        """Without a distance it is far away."""
    @property
    def azimuth_deg(self) -> float:
        """From z toward x."""
    @property
    def elevation_deg(self) -> float:
        """Toward y."""
    @property
    def distance_m(self) -> float:
        """Infinite for a direction alone."""

def place_at(position_m: Any) -> Place:
    """The Place at (x, y, z) in metres."""

class Scenario:
    """Where the radios and the surface stand in a simulation."""
    def __init__(
        self,
        *,
        frequency_hz: float = 3000000000.0,
        transmitter_m: ArrayLike = [50.0, -100.0, 20.0],
        surface_m: ArrayLike = [-10.0, -10.0, 0.0],
        receiver_m: ArrayLike = [0.0, 0.0, 0.0],
        direct_exponent: float = 4.0,
        hop_exponent: float = 2.0,
        transmit_dbm: float = 30.0,
        noise_dbm: float = -90.0,
        direct: bool = True,
    ) -> None:
        ...
    @property
    def frequency_hz(self) -> float:
        """Of the carrier."""
    @property
    def transmitter_m(self) -> List[float]:
        """Its x, y and z."""
    @property
    def surface_m(self) -> List[float]:
        """Its x, y and z."""
    @property
    def receiver_m(self) -> List[float]:
        """Its x, y and z."""
    @property
    def direct_exponent(self) -> float:
        """The path loss exponent of the direct path."""
    @property
    def hop_exponent(self) -> float:
        """That of each hop, to and from the surface."""
    @property
    def transmit_dbm(self) -> float:
        """The transmitter's power."""
    @property
    def noise_dbm(self) -> float:
        """The receiver's noise power."""
    @property
    def direct(self) -> bool:
        """False blocks the direct path."""

class Timing:
    """The settings of the timing rule."""
    def __init__(
        self,
        rate_hz: float,
        *,
        window_s: float = 0.002,
        settle_s: float = 0.0005,
        guard_s: float = 0.002,
        warmup_s: float = 1.0,
        self_timing: Optional[bool] = None,
    ) -> None:
        ...
    @property
    def rate_hz(self) -> float:
        """The sample rate; an rx_rate tag overrides it."""
    @property
    def window_s(self) -> float:
        """The least time for which each probe is measured."""
    @property
    def settle_s(self) -> float:
        """What the surface and the receiver's filters need after a switch."""
    @property
    def guard_s(self) -> float:
        """At least the shortest time from antenna to host."""
    @property
    def warmup_s(self) -> float:
        """For a radio's start-up to die away."""
    @property
    def self_timing(self) -> Optional[bool]:
        """Measure the radio's delay; with None, if guard_s is 2 ms."""

class ReceptionReport:
    """What a live run has found out about its receiver."""
    @property
    def timing(self) -> str:
        """measured, guard, radio or assumed."""
    @property
    def delay_s(self) -> Optional[float]:
        """The shortest time from a switch to its samples, if measured."""
    @property
    def delay_error_s(self) -> Optional[float]:
        """The delay is within this either way."""
    @property
    def sureness(self) -> Optional[float]:
        """The probability that the delay is not whole probes off."""
    @property
    def clock_drift_ppm(self) -> Optional[float]:
        """By how much the radio's clock is slower than the host's."""
    @property
    def clock_drift_error_ppm(self) -> Optional[float]:
        """The drift is about within this."""
    @property
    def losses(self) -> int:
        """Of samples, that no tag told of."""
    @property
    def assumed(self) -> int:
        """Probes that were placed by an assumed delay."""
    @property
    def tone_hz(self) -> Optional[float]:
        """Where the tone was last found."""
    @property
    def packet_share(self) -> Optional[float]:
        """Of the time that ours are on the air, if the signal comes in packets."""
    @property
    def packets_per_s(self) -> Optional[float]:
        """How many of those come."""
    @property
    def diagnosis(self) -> str:
        """What would keep this receiver from showing a beam, or ''."""
    @property
    def advice(self) -> str:
        """The same in sentences, with what to try."""

class Status:
    """Where the current run stands."""
    @property
    def measured(self) -> int:
        """How many probes are measured."""
    @property
    def voided(self) -> int:
        """Windows that could not be trusted and were repeated."""
    @property
    def overflows(self) -> int:
        """Gaps in the sample stream."""
    @property
    def clipped(self) -> int:
        """Measurements that reached full scale."""
    @property
    def done(self) -> bool:
        """The best configuration is applied and measured."""
    @property
    def error(self) -> str:
        """Why the run cannot go on, or ''."""
    @property
    def result(self) -> Optional[Result]:
        """None until probing has ended."""
    @property
    def gain_db(self) -> Optional[float]:
        """Measured power of the result over the mean of random probes."""
    @property
    def drift_db(self) -> Optional[float]:
        """Power of the first probes at the end, over their power at first."""
    @property
    def run(self) -> int:
        """Its number: 0 for the first, and one more at each start."""
    @property
    def failed_check(self) -> bool:
        """The applied configuration measured far weaker than it should."""
    @property
    def reception(self) -> Optional[ReceptionReport]:
        """The receiver's delay, drift, tone and faults."""
    @property
    def track(self) -> Optional[Track]:
        """Of a run that tracks, as it goes."""
    @property
    def spent(self) -> int:
        """Probes that the surface has held, whether measured, voided or still unjudged."""

class ReadingsSettings:
    """Where a link's reports come from."""
    def __init__(
        self,
        sources: Any = [],
        fields: Any = [],
        *,
        unit: str = '',
        window_s: float = 0.02,
        settle_s: float = 0.0,
        silence_s: float = 10.0,
    ) -> None:
        ...
    @property
    def sources(self) -> List[str]:
        """Each is a path, exec:PROGRAM or udp:HOST:PORT."""
    @property
    def fields(self) -> List[str]:
        """The key of the power in a JSON report, for each source or receiver."""
    @property
    def unit(self) -> str:
        """'linear', 'db' or 'dbm'; with '', as the field's name says."""
    @property
    def window_s(self) -> float:
        """The least time for which each probe is measured."""
    @property
    def settle_s(self) -> float:
        """The wait after a probe is set."""
    @property
    def silence_s(self) -> float:
        """It fails after so long without a report."""

class LinkReadings:
    """Measures probes by a link's own reports."""
    def __init__(self, settings: ReadingsSettings) -> None:
        ...
    @property
    def receivers(self) -> int:
        """How many powers measure() returns."""
    def wait(self) -> None:
        """Returns at the next report."""
    def measure(self, configuration: ArrayLike, set: Callable[..., Any]) -> NDArray[numpy.float64]:
        """Calls set(configuration), and returns each receiver's linear power."""
    def add(self, value: float, source: int = 0) -> None:
        """Takes a bare number as if that source had just sent it."""
    def warnings(self) -> List[str]:
        """Of skipped lines, silent receivers and lost probes."""
    def close(self) -> None:
        """Frees the sources."""
    def __enter__(self) -> Any:
        ...
    def __exit__(self, *args: Any) -> None:
        ...

class ModemSettings:
    """How a simulated modem reports."""
    def __init__(
        self,
        *,
        period_s: float = 0.1,
        delay_s: float = 0.0,
        weight: float = 1.0,
        markers: float = 0.0,
        noise_dbm: float = -90.0,
    ) -> None:
        ...
    @property
    def period_s(self) -> float:
        """A report is the mean, in dB, over so long."""
    @property
    def delay_s(self) -> float:
        """From the end of that time to the report."""
    @property
    def weight(self) -> float:
        """Of the newest period in a report."""
    @property
    def markers(self) -> float:
        """The share of reports that say 0 dBm for 'no reading'."""
    @property
    def noise_dbm(self) -> float:
        """What it reports for a power of 1."""

class Trial:
    """One simulated experiment."""
    def __init__(
        self,
        search: SearchSettings,
        *,
        scenario: Scenario = ...,
        scene: Optional[Scene] = None,
        samples_per_probe: int = 1,
        probes_per_s: float = 133.0,
        bandwidth_hz: float = 100000000.0,
        modem: Optional[ModemSettings] = None,
        channel: Any = None,
        noise_power: Optional[float] = None,
    ) -> None:
        ...
    @property
    def search(self) -> SearchSettings:
        """Its seed also picks the channel and the noise."""
    @property
    def scenario(self) -> Scenario:
        """The paper's channel, unless another is given."""
    @property
    def scene(self) -> Optional[Scene]:
        """A room in place of the scenario."""
    @property
    def samples_per_probe(self) -> int:
        """How many are averaged for each probe."""
    @property
    def probes_per_s(self) -> float:
        """The pace against which a scene moves."""
    @property
    def bandwidth_hz(self) -> float:
        """What the bands span in a scene."""
    @property
    def modem(self) -> Optional[ModemSettings]:
        """For simulate(), the powers are read from its reports."""
    @property
    def channel(self) -> Optional[NDArray[numpy.complex128]]:
        """Your own in place of the scenario: an array, or its file, by trial, receiver, band
        and path, the direct path first."""
    @property
    def noise_power(self) -> Optional[float]:
        """Of `channel`, in the unit of its squared magnitude."""

def channel_of(trial: Trial, trials: int = 1) -> NDArray[numpy.complex128]:
    """The channels that a sweep's first trials meet at time 0, by trial, receiver, band and
    path, for a noise power of 1. The first is that of simulate()."""

class LinkLoss:
    """How far a tracked link was below the optimum."""
    @property
    def mean_db(self) -> float:
        """On average, from the first beam on."""
    @property
    def dips_db(self) -> float:
        """The loss that 5 % of the probes exceed."""

class Outcome:
    """What a method reached on the true channel."""
    @property
    def configuration(self) -> NDArray[numpy.int64]:
        """The method's answer; empty for 'none'."""
    @property
    def snr_db(self) -> float:
        """On the true channel; with several powers, their objective."""
    @property
    def loss_db(self) -> float:
        """Below the optimum."""
    @property
    def status(self) -> Optional[Status]:
        """Of the run, for a method that probes."""
    @property
    def each_snr_db(self) -> NDArray[numpy.float64]:
        """Of each band of each receiver."""
    @property
    def link(self) -> Optional[LinkLoss]:
        """The link's loss over time, if it tracked."""
    @property
    def notes(self) -> List[str]:
        """On the reading of a resumed log."""

def simulate(
    trial: Trial,
    *,
    log: Optional[Union[str, os.PathLike[str]]] = None,
    if_exists: str = 'refuse',
    note: str = '',
) -> Outcome:
    """Runs the trial's method as a live run does, on a simulated channel."""

class Curve:
    """One method's figures, one for each value."""
    @property
    def snr_db(self) -> NDArray[numpy.float64]:
        """Of the mean linear SNR."""
    @property
    def loss_db(self) -> NDArray[numpy.float64]:
        """The mean loss against 'optimum'; empty without that method."""
    @property
    def worst_loss_db(self) -> NDArray[numpy.float64]:
        """The loss that only 5 % of the trials exceed."""
    @property
    def method(self) -> str:
        """Its name."""
    @property
    def snr_ci_db(self) -> NDArray[numpy.float64]:
        """Half the width of the 95 % confidence interval of snr_db."""
    @property
    def loss_ci_db(self) -> NDArray[numpy.float64]:
        """The same for loss_db."""
    @property
    def trials_snr_db(self) -> NDArray[numpy.float64]:
        """By value, then trial."""
    @property
    def trials_loss_db(self) -> NDArray[numpy.float64]:
        """By value, then trial; empty without 'optimum'."""
    @property
    def seeds(self) -> List[int]:
        """For each trial, the seed with which simulate() meets its channel."""

def sweep(
    trial: Trial,
    over: str,
    values: ArrayLike,
    *,
    methods: Sequence[Any] = ['pe', 'csm', 'rms', 'optimum', 'cpp', 'random', 'none'],
    trials: int = 1000,
    threads: int = 0,
) -> Dict[str, Curve]:
    """Monte Carlo trials over 'levels', 'elements' or 'probes': a Curve for each method, by
    its name. A method may be your own, as in SearchSettings."""

class SurfaceDescription:
    """A physical surface, from a shipped name or the path of a YAML file."""
    def __init__(self, name: Any, elements: int = 0, levels: int = 0, group: str = '') -> None:
        ...
    @staticmethod
    def side_by_side(panels: Sequence[SurfaceDescription]) -> SurfaceDescription:
        """Several boards, from the left, as one surface."""
    def complete(self, search: SearchSettings) -> SearchSettings:
        """The settings, with all that the description knows filled in."""
    def load(self, result_path: Any) -> NDArray[numpy.int64]:
        """The configuration of a saved result."""
    @property
    def elements(self) -> int:
        """To be searched: one per group."""
    @property
    def rows(self) -> int:
        """Of the grid of groups."""
    @property
    def columns(self) -> int:
        """Of the grid of groups."""
    @property
    def levels(self) -> int:
        """States per element."""
    @property
    def states(self) -> List[complex]:
        """Empty unless measured."""
    @property
    def settle_s(self) -> float:
        """How long the surface needs after a switch."""
    @property
    def stores_patterns(self) -> bool:
        """True if it can only select stored patterns."""
    def expand(self, configuration: ArrayLike) -> NDArray[numpy.int64]:
        """One state per physical element, from one per group."""

class SurfaceDriver:
    """Sets configurations, with no flowgraph."""
    def __init__(self, surface: SurfaceDescription, ports: Any) -> None:
        ...
    def set(self, configuration: ArrayLike) -> None:
        """Returns once the surface holds it and has settled."""
    def leave(self, configuration: ArrayLike) -> None:
        """As set(), for a configuration that is to stay."""
    def close(self) -> None:
        """Frees the ports."""
    def __enter__(self) -> Any:
        ...
    def __exit__(self, *args: Any) -> None:
        ...

class BoardCheck:
    """What check_board() found."""
    @property
    def transcript(self) -> List[str]:
        """The bytes each way and their times, a line each."""
    @property
    def problems(self) -> List[str]:
        """Where the board and its description disagree."""
    @property
    def summary(self) -> str:
        """What was, and what could not be, confirmed."""

def check_board(board: SurfaceDescription, port: str) -> BoardCheck:
    """Tries a description on its board, with no radio."""

class BoardSurvey:
    """What a log shows of a board. str() gives it in words. Elements are numbered as in the
    log."""
    @property
    def surface(self) -> str:
        """The description that it was held against."""
    @property
    def elements(self) -> int:
        """Of the log."""
    @property
    def columns(self) -> int:
        """Of the grid; 0 if there is none."""
    @property
    def levels(self) -> int:
        """States per element."""
    @property
    def probes(self) -> int:
        """That went into it."""
    @property
    def effect(self) -> bool:
        """Without one, there are no findings."""
    @property
    def reason(self) -> str:
        """Why the log shows no effect."""
    @property
    def next_probes(self) -> int:
        """How many more random ones to take."""
    @property
    def paths(self) -> NDArray[numpy.complex128]:
        """Over their root mean square."""
    @property
    def dead(self) -> List[int]:
        """Elements whose switching changes nothing."""
    @property
    def partly_stuck(self) -> List[int]:
        """Elements whose states act unlike the others'."""
    @property
    def weak(self) -> List[int]:
        """Elements that are dead or in a fade."""
    @property
    def unprobed(self) -> List[int]:
        """Elements that never changed state."""
    @property
    def dead_cost_db(self) -> float:
        """Of the dead and partly stuck."""
    @property
    def wiring_verdict(self) -> str:
        """'as described', 'other', 'none fits' or 'unknown'."""
    @property
    def wiring(self) -> List[int]:
        """Each element's place, counted along the rows."""
    @property
    def order(self) -> str:
        """In words; if it is unknown, the reason."""
    @property
    def order_probability(self) -> float:
        """Its probability among the known orders."""
    @property
    def wave_share(self) -> float:
        """Of the paths' power, in their strongest wave."""
    @property
    def wiring_cost_db(self) -> float:
        """To a beam that is steered by direction."""
    @property
    def states(self) -> NDArray[numpy.complex128]:
        """Up to a common offset, factor and conjugation."""
    @property
    def state_errors(self) -> NDArray[numpy.float64]:
        """Standard errors; empty if the states are only the description's."""
    @property
    def described_states(self) -> NDArray[numpy.complex128]:
        """The description's."""
    @property
    def states_differ(self) -> bool:
        """From the description's."""
    @property
    def states_cost_db(self) -> float:
        """To a beam that takes the description's."""
    @property
    def coupling(self) -> List[Coupling]:
        """On the grid of `wiring`; empty unless the powers show it."""
    @property
    def coupling_cost_db(self) -> float:
        """To a beam that ignores it."""
    @property
    def snr_db(self) -> float:
        """The variance that the probes give the amplitude, over the noise's."""
    @property
    def explained(self) -> float:
        """As in Result."""
    @property
    def noise_cost_db(self) -> Optional[float]:
        """By how much the best beam is expected to beat this log's."""
    @property
    def level_db(self) -> NDArray[numpy.float64]:
        """The readings over the model, in equal parts of the log."""
    @property
    def drift_db(self) -> float:
        """The range of those; 0 if noise explains it."""
    @property
    def lag(self) -> Lag:
        """That was given or found."""
    @property
    def warnings(self) -> List[str]:
        """Of the fit, such as on outliers."""
    @property
    def notes(self) -> List[str]:
        """On how the log was read."""
    def to_json(self) -> str:
        """What `gr_irs survey --json` prints."""
    def corrected_description(self) -> str:
        """The YAML that `gr_irs survey --save-surface` writes."""

class LiveFigures:
    """What only a live run knows."""
    @property
    def gain_db(self) -> Optional[float]:
        """Measured, over the probes' mean power."""
    @property
    def drift_db(self) -> Optional[float]:
        """Power of the first probes at the end, over their power at first."""
    @property
    def voided(self) -> int:
        """Windows that could not be trusted and were repeated."""
    @property
    def overflows(self) -> int:
        """Gaps in the sample stream."""
    @property
    def clipped(self) -> int:
        """Measurements with clipped samples."""
    @property
    def interrupted(self) -> bool:
        """The run was ended early."""
    @property
    def failed_check(self) -> bool:
        """The applied configuration measured far weaker than it should."""
    @property
    def reception(self) -> Optional[ReceptionReport]:
        """The receiver's delay, drift, tone and faults."""

class Report:
    """What a result file holds; from a Result or a run's Status."""
    @overload
    def __init__(
        self,
        status: Status,
        levels: int,
        *,
        surface: str = '',
        group: str = '',
        rows: int = 0,
        columns: int = 0,
        frequency_hz: float = 0.0,
        note: str = '',
        pitch_m: ArrayLike = (0.0, 0.0),
        bands_hz: ArrayLike = [],
        panel_columns: ArrayLike = [],
    ) -> None:
        ...
    @overload
    def __init__(
        self,
        result: Result,
        levels: int,
        *,
        surface: str = '',
        group: str = '',
        rows: int = 0,
        columns: int = 0,
        frequency_hz: float = 0.0,
        note: str = '',
        pitch_m: ArrayLike = (0.0, 0.0),
        bands_hz: ArrayLike = [],
        panel_columns: ArrayLike = [],
    ) -> None:
        ...
    @property
    def result(self) -> Result:
        """The best configuration, and how far to trust it."""
    @property
    def levels(self) -> int:
        """States per element; 0 if the file does not say."""
    @property
    def live(self) -> Optional[LiveFigures]:
        """None unless it comes from a run."""
    @property
    def transmitter(self) -> Optional[Place]:
        """The Place that steer() was given."""
    @property
    def receiver(self) -> Optional[Place]:
        """The Place that steer() was given."""
    @property
    def surface(self) -> str:
        """The description's name, or ''."""
    @property
    def group(self) -> str:
        """How its elements were grouped, or ''."""
    @property
    def rows(self) -> int:
        """Of the grid; 0 if unknown."""
    @property
    def columns(self) -> int:
        """Of the grid; 0 if unknown."""
    @property
    def frequency_hz(self) -> float:
        """Of the carrier; 0 if unknown."""
    @property
    def note(self) -> str:
        """The user's own text."""
    @property
    def pitch_m(self) -> List[float]:
        """Of the grid, across and down; 0 if unknown."""
    @property
    def bands_hz(self) -> List[float]:
        """With several bands, the middle of each."""
    @property
    def panel_columns(self) -> List[int]:
        """With several panels, the width of each."""

def save_report(
    path: Union[str, os.PathLike[str]],
    report: Report,
    *,
    overwrite: bool = False,
) -> None:
    """Writes a result file, for `gr_irs apply` and `plot`."""

def read_report(path: Union[str, os.PathLike[str]]) -> Report:
    """Reads a result file of any release."""

def replay(path: Union[str, os.PathLike[str]]) -> Report:
    """Runs a beamformer's recording through the timing rule and the search again."""

class Log:
    """A log or a codebook, as NumPy arrays."""
    @property
    def configurations(self) -> NDArray[Any]:
        """State indices, a row per probe."""
    @property
    def powers(self) -> NDArray[Any]:
        """Linear; empty for a codebook. Several are by probe, receiver and band."""
    @property
    def receivers(self) -> int:
        """How many the powers come from."""
    @property
    def bands(self) -> int:
        """Of each receiver."""
    @property
    def levels(self) -> int:
        """States per element."""
    @property
    def state_values(self) -> NDArray[Any]:
        """How the file writes each state; empty if as its index."""
    @property
    def learn_states(self) -> bool:
        """Whether a search must learn the states' responses, as for voltages."""
    @property
    def stored_patterns(self) -> bool:
        """Whether the states only stand for the numbers of stored patterns."""
    @property
    def states(self) -> NDArray[Any]:
        """Each state's response, if the file gives them."""
    @property
    def notes(self) -> List[str]:
        """What was understood, and what was left out."""

def read_log(
    path: Union[str, os.PathLike[str]],
    *,
    elements: int = 0,
    levels: int = 0,
    codebook: Optional[Union[str, os.PathLike[str]]] = None,
    first_row: Optional[int] = None,
    state_columns: Any = None,
    coding: str = '',
    power_column: Any = None,
    unit: str = '',
    where: Dict[Any, Any] = {},
    ignore: Sequence[Any] = [],
    bands: int = 0,
    receiver_column: Any = None,
    band_column: Any = None,
) -> Log:
    """Reads a log in any layout. The options are the flags of `gr_irs estimate`."""

def read_codebook(
    path: Union[str, os.PathLike[str]],
    *,
    elements: int = 0,
    levels: int = 0,
    state_columns: Any = None,
    coding: str = '',
) -> Log:
    """Reads a file of configurations; its `configurations` serve as a Search's codebook."""

class Estimate:
    """The result for a log, or for a part of it."""
    @property
    def result(self) -> Result:
        """The best configuration, and how far to trust it."""
    @property
    def levels(self) -> int:
        """States per element."""
    @property
    def where(self) -> Dict[Any, Any]:
        """The value of each column of `each`, as the keyword `where` takes it."""
    @property
    def as_written(self) -> NDArray[numpy.float64]:
        """The configuration as the log writes states; empty if by their indices."""
    @property
    def best_line(self) -> int:
        """The line of the file, from 1, that holds the best row."""
    @property
    def best_place(self) -> str:
        """Where the best row is: 'line 17', 'row 17' or 'file 5.csv'."""
    @property
    def pattern_numbers(self) -> List[int]:
        """The configuration's number in the log, for each panel, if it has one."""
    @property
    def report(self) -> Report:
        """The result with its set-up, for save_report()."""

def estimate_log(
    path: Union[str, os.PathLike[str]],
    *,
    each: Any = None,
    method: str = '',
    learn_states: bool = False,
    surface: Optional[Union[str, os.PathLike[str]]] = None,
    group: str = '',
    columns: int = 0,
    waves: bool = True,
    objective: str = '',
    nulls: ArrayLike = [],
    offsets_db: ArrayLike = [],
    weights: ArrayLike = [],
    lag: Optional[Lag] = None,
    elements: int = 0,
    levels: int = 0,
    codebook: Optional[Union[str, os.PathLike[str]]] = None,
    first_row: Optional[int] = None,
    state_columns: Any = None,
    coding: str = '',
    power_column: Any = None,
    unit: str = '',
    where: Dict[Any, Any] = {},
    ignore: Sequence[Any] = [],
    bands: int = 0,
    receiver_column: Any = None,
    band_column: Any = None,
) -> List[Estimate]:
    """Does what `gr_irs estimate` does, with its flags as keywords. Returns a list of one
    Estimate, or of one for each value of the columns `each`."""

def survey_log(
    path: Union[str, os.PathLike[str]],
    *,
    surface: Optional[Union[str, os.PathLike[str]]] = None,
    group: str = '',
    columns: int = 0,
    lag: Optional[Lag] = None,
    elements: int = 0,
    levels: int = 0,
    codebook: Optional[Union[str, os.PathLike[str]]] = None,
    first_row: Optional[int] = None,
    state_columns: Any = None,
    coding: str = '',
    power_column: Any = None,
    unit: str = '',
    where: Dict[Any, Any] = {},
    ignore: Sequence[Any] = [],
    bands: int = 0,
    receiver_column: Any = None,
    band_column: Any = None,
) -> BoardSurvey:
    """Does what `gr_irs survey` does, with its flags as keywords."""

def with_defaults(
    settings: SearchSettings,
    surface: Optional[SurfaceDescription] = None,
) -> SearchSettings:
    """Chooses a method of '' and probes of 0 as `gr_irs run` does, and takes the size, grid
    and states of `surface`."""

def default_tone_search_hz(frequency_hz: float) -> float:
    """How far two cheap crystals can move a tone at that frequency."""

def default_settle_s(surface: SurfaceDescription, rate_hz: float) -> float:
    """The settling time of the surface and the receiver's filters."""

def default_warmup_s(rate_hz: float) -> float:
    """The warm-up of a radio that has just been started."""

class Geometry:
    """Where a surface's elements lie and how they reflect, at one frequency."""
    def __init__(
        self,
        elements: int,
        columns: int,
        levels: int = 2,
        *,
        pitch_m: ArrayLike = 0.0,
        frequency_hz: float = 0.0,
        states: ArrayLike = [],
        states_unknown: bool = False,
        panel_columns: ArrayLike = [],
        groups: ArrayLike = [],
    ) -> None:
        """`pitch_m` is one number, or (across, down)."""
    @property
    def elements(self) -> int:
        """Physical ones, grouped or not."""
    @elements.setter
    def elements(self, value: int) -> None:
        ...
    @property
    def columns(self) -> int:
        """So many elements to a row."""
    @columns.setter
    def columns(self, value: int) -> None:
        ...
    @property
    def levels(self) -> int:
        """States per element."""
    @levels.setter
    def levels(self, value: int) -> None:
        ...
    @property
    def pitch_m(self) -> List[float]:
        """Between elements, across and down."""
    @pitch_m.setter
    def pitch_m(self, value: List[float]) -> None:
        ...
    @property
    def frequency_hz(self) -> float:
        """Of the carrier."""
    @frequency_hz.setter
    def frequency_hz(self, value: float) -> None:
        ...
    @property
    def states(self) -> List[complex]:
        """The response of each state. Empty: evenly spaced phases."""
    @states.setter
    def states(self, value: List[complex]) -> None:
        ...
    @property
    def states_unknown(self) -> bool:
        """If so, steer() needs an earlier run."""
    @states_unknown.setter
    def states_unknown(self, value: bool) -> None:
        ...
    @property
    def panel_columns(self) -> List[int]:
        """The width of each panel, if there are several."""
    @panel_columns.setter
    def panel_columns(self, value: List[int]) -> None:
        ...
    @property
    def groups(self) -> List[int]:
        """The group of each element. Empty: none are grouped."""
    @groups.setter
    def groups(self, value: List[int]) -> None:
        ...

@overload
def geometry_of(
    surface: SurfaceDescription,
    *,
    pitch_m: Optional[ArrayLike] = None,
    frequency_hz: Optional[float] = None,
) -> Geometry:
    """The Geometry of a description, which never knows the frequency."""
@overload
def geometry_of(
    report: Report,
    *,
    pitch_m: Optional[ArrayLike] = None,
    frequency_hz: Optional[float] = None,
) -> Geometry:
    """The Geometry that a result recorded. Its groups count as elements."""

def steer(
    geometry: Geometry,
    transmitter: Any,
    receiver: Any,
    *,
    earlier: Optional[Result] = None,
    earlier_receiver: Any = None,
) -> Report:
    """The beam from the transmitter to the receiver, each a Place or a position (x, y, z).
    It keeps what the `earlier` Result of a run learned of the board."""

def steer_codebook(
    geometry: Geometry,
    transmitter: Any,
    receivers: Any,
    *,
    earlier: Optional[Result] = None,
    earlier_receiver: Any = None,
) -> NDArray[numpy.int64]:
    """An array with the configuration of steer() for each receiver in a row."""

def pattern(
    geometry: Geometry,
    configuration: ArrayLike,
    transmitter: Any,
    azimuth_deg: ArrayLike,
    elevation_deg: ArrayLike = 0.0,
    distance_m: ArrayLike = ...,
) -> NDArray[numpy.float64]:
    """The surface's gain in dBi toward each place. The last three broadcast as arrays
    do."""

def coverage(
    trial: Trial,
    configuration: ArrayLike,
    positions_m: ArrayLike,
) -> NDArray[numpy.float64]:
    """The SNR in dB that a configuration gives at each position in the trial's scene."""

class Bearing:
    """A place from which a receiver would have read the powers that it did."""
    @property
    def place(self) -> Place:
        """Its distance is only a rough guide."""
    @property
    def error_deg(self) -> float:
        """If this is the one, it is within this, 19 times in 20."""
    @property
    def probability(self) -> float:
        """That it is the one, by the wave's curvature."""
    @property
    def mirror_image(self) -> bool:
        """It is the mirror image of the likeliest."""

class Location:
    """Where a run's receiver stood."""
    @property
    def bearings(self) -> List[Bearing]:
        """The likeliest first; never empty."""
    @property
    def warnings(self) -> List[str]:
        """Why to trust them less."""

def locate(geometry: Geometry, result: Result, transmitter: Any) -> Location:
    """The receiver's direction, from the strongest wave of a Result of fit or adaptive."""
