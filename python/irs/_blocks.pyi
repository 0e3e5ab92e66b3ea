# SPDX-License-Identifier: GPL-3.0-or-later
# Written by scripts/make_stubs.py. Do not edit.
import os
from typing import Any, Callable, Dict, List, Optional, Sequence, Tuple, Union, overload

import numpy
from numpy.typing import ArrayLike, NDArray

from .gr_irs import *

_Block: Any  # GNU Radio's classes come with no types

class channel_sim(_Block):
    """A simulated surface, channel and receiver."""
    def __init__(
        self,
        elements: int = 200,
        levels: int = 8,
        rate_hz: float = 1000000.0,
        *,
        seed: int = 1,
        scenario: Scenario = ...,
        coefficients: ArrayLike = [],
        states: ArrayLike = [],
        noise_power: Optional[float] = None,
        delay_s: float = 0.0,
        settle_s: float = 0.0,
        scene: Optional[Scene] = None,
        columns: int = 0,
        receivers: int = 1,
        bands: int = 1,
        bandwidth_hz: float = 0.0,
        channel: Any = None,
        packet_share: float = 0.0,
        preamble: ArrayLike = [],
        neighbour_share: float = 0.0,
        idle_s: float = 0.0,
    ) -> None:
        """`channel` is as in Trial, and needs its `noise_power`; else that is 1."""
    def each_snr_db(self, configuration: ArrayLike) -> NDArray[numpy.float64]:
        """snr_db() of each band of each receiver."""
    def optimum_snr_db(self) -> float:
        """snr_db() of the best configuration at this moment."""
    def move_receiver(self, position_m: ArrayLike) -> None:
        """Puts the scene's receiver there, and ends its route."""
    def snr_db(self, configuration: ArrayLike) -> float:
        """The true SNR for an input of power 1, to score a result."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class power_meter(_Block):
    """Mean power of each `length` samples."""
    def __init__(
        self,
        rate_hz: float,
        length: int,
        tone_hz: Optional[float] = None,
        full_scale: float = 0.0,
        tone_search_hz: float = 0.0,
    ) -> None:
        ...
    @staticmethod
    def for_bands(rate_hz: float, length: int, bands: int, full_scale: float = 0.0) -> power_meter:
        """With a second output: a vector of each band's power."""
    def mark_packets(self, *, preamble: ArrayLike = [], packet_tag: str = '') -> None:
        """Marks our packets, so that a probe_sync counts only those."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

def read_preamble(path: Union[str, os.PathLike[str]]) -> NDArray[numpy.complex64]:
    """The samples of a file of complex float32, with which our packets begin."""

def band_comb(bands: int) -> NDArray[numpy.complex64]:
    """One period of a signal with a tone in each band, to transmit."""

class probe_sync(_Block):
    """Pairs power with probes."""
    def __init__(self, timing: Timing, length: int, stop_when_done: bool = True) -> None:
        ...
    @staticmethod
    def for_bands(
        timing: Timing,
        length: int,
        bands: int,
        stop_when_done: bool = True,
    ) -> probe_sync:
        """With a second input, for power_meter.for_bands()."""
    def run(self) -> int:
        """The number of this run."""
    def voided(self) -> int:
        """How many windows were voided in this run."""
    def spent(self) -> int:
        """How many probes the sink reported in this run."""
    def overflows(self) -> int:
        """How many gaps the stream had in this run."""
    def error(self) -> str:
        """Why the run failed, or ''."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class probe_sequencer(_Block):
    """Sends a run's configurations to a sink."""
    def __init__(self) -> None:
        ...
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class estimator(_Block):
    """Plans the probes and finds the best configuration."""
    def __init__(self, settings: SearchSettings, interim_every: int = 0) -> None:
        ...
    def tell(self, configuration: ArrayLike, power: ArrayLike) -> None:
        """Adds an earlier measurement, to resume a run."""
    def status(self) -> Status:
        """Where the run stands."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class beamformer(_Block):
    """Aims a surface from received samples."""
    def __init__(
        self,
        search: SearchSettings,
        timing: Timing,
        *,
        tone_hz: Optional[float] = None,
        full_scale: float = 0.0,
        stop_when_done: bool = True,
        interim_every: int = 0,
        tone_search_hz: float = 100000.0,
        save_path: Union[str, os.PathLike[str]] = '',
        overwrite: bool = False,
        rates_hz: ArrayLike = [],
        record_path: Union[str, os.PathLike[str]] = '',
        radio: str = '',
        preamble: ArrayLike = [],
        packet_tag: str = '',
    ) -> None:
        ...
    def tell(self, configuration: ArrayLike, power: ArrayLike) -> None:
        """Adds an earlier measurement, to resume a run."""
    def restart(self) -> None:
        """Starts a new run."""
    def finish(self) -> None:
        """Ends the probing, and applies the best so far."""
    def status(self) -> Status:
        """Where the run stands."""

class readings_beamformer(beamformer):
    """Aims a surface from a link's reports."""
    def __init__(
        self,
        search: SearchSettings,
        readings: ReadingsSettings,
        *,
        stop_when_done: bool = True,
        interim_every: int = 0,
        save_path: Union[str, os.PathLike[str]] = '',
        overwrite: bool = False,
    ) -> None:
        ...
    def warnings(self) -> List[str]:
        """Of skipped lines, silent receivers and lost probes."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class modem_sim(_Block):
    """Reports the level of its samples as a modem does."""
    def __init__(self, rate_hz: float, modem: ModemSettings, seed: int = 1) -> None:
        ...

class log_sink(_Block):
    """Appends each measurement to a CSV log."""
    def __init__(
        self,
        path: Union[str, os.PathLike[str]],
        search: SearchSettings,
        *,
        if_exists: str = 'refuse',
        surface: str = '',
        group: str = '',
        rows: int = 0,
        columns: int = 0,
        frequency_hz: float = 0.0,
        note: str = '',
    ) -> None:
        ...
    def earlier(self) -> Log:
        """What a resumed log held, to tell() before the start."""
    def path(self) -> str:
        """Of the current run's file."""
    def error(self) -> str:
        """Why the log is incomplete, or ''."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class result_source(_Block):
    """Sends one configuration until a sink has applied it."""
    def __init__(self, configuration: ArrayLike) -> None:
        ...
    @staticmethod
    def for_beams(beams: ArrayLike, selected: int = 0) -> result_source:
        """Several configurations, numbered from 0, of which one is on the surface."""
    def select(self, beam: int) -> None:
        """Puts the beam with this number on the surface."""
    def selected(self) -> int:
        """The number of the beam that is wanted."""
    def applied(self) -> bool:
        """True once the sink has reported the configuration."""
    def error(self) -> str:
        """The sink's, or ''."""
    def dropped(self) -> int:
        """How many malformed messages or tags it ignored."""

class surface_sink(_Block):
    """Takes probes on 'probe' and reports on 'applied'."""
    def dropped(self) -> int:
        """How many messages it could not take."""

class serial_sink(surface_sink):
    """Drives a surface over a serial port."""
    def __init__(self, surface: SurfaceDescription, port: str, baud: int = 0) -> None:
        ...

class tcp_sink(surface_sink):
    """Drives a surface over TCP."""
    def __init__(self, surface: SurfaceDescription, host: str, port: int) -> None:
        ...

class port_sink(surface_sink):
    """Drives a surface or panels over any ports."""
    def __init__(self, surface: SurfaceDescription, ports: Any) -> None:
        ...

class gpio_sink(surface_sink):
    """Drives a surface on a Linux gpiochip."""
    def __init__(self, surface: SurfaceDescription, chip: str) -> None:
        ...

class usrp_gpio_sink(surface_sink):
    """Drives a surface on a USRP's GPIO pins."""
    def __init__(self, surface: SurfaceDescription, radio: str = 'b2xx', bank: str = '') -> None:
        ...

class radio_source(_Block):
    """Any receiver, set up for measuring."""
    def __init__(
        self,
        source: str,
        rate_hz: float,
        frequency_hz: Optional[float] = None,
        *,
        gain_db: Optional[float] = None,
        antenna: str = '',
        lo_offset_hz: float = 0.0,
        tone_hz: Optional[float] = None,
        transmit: bool = False,
        transmit_gain_db: Optional[float] = None,
        transmit_antenna: str = '',
        zmq_tags: bool = False,
        clock_source: str = '',
        time_source: str = '',
        stream_args: str = '',
        gpio: bool = False,
        channels: ArrayLike = [],
        bands: int = 1,
        place_tone: bool = False,
    ) -> None:
        ...
    def rate_hz(self) -> float:
        """As the radio granted it."""
    def tone_hz(self) -> Optional[float]:
        """The offset at which the tone is expected, if there is one."""
    def warmup_s(self) -> float:
        """How long the radio needs before the first probe."""
    def granted(self) -> str:
        """One line with the settings as read back."""
    def error(self) -> str:
        """Why the radio failed, or ''."""
    def usrp(self) -> str:
        """The motherboard's name, or ''."""

class Calibration:
    """How the power answers a switch."""
    @property
    def contrast_db(self) -> float:
        """The height of the step in power."""
    @property
    def delay_s(self) -> float:
        """The median time from a switch to half way through its step."""
    @property
    def max_delay_s(self) -> float:
        """The longest of those times."""
    @property
    def jitter_s(self) -> float:
        """Their standard deviation."""
    @property
    def settling_s(self) -> float:
        """From half way until within 5 % of the step."""
    @property
    def early(self) -> int:
        """Steps that came before the sink's earliest bound."""
    @property
    def settle_s(self) -> float:
        """To use in Timing."""
    @property
    def guard_s(self) -> float:
        """To use in Timing."""

class CalibratorStatus:
    """Where a calibration stands."""
    @property
    def measured(self) -> int:
        """Configurations and switches so far."""
    @property
    def total(self) -> int:
        """How many there will be."""
    @property
    def done(self) -> bool:
        """True once it has ended well."""
    @property
    def error(self) -> str:
        """Why it cannot go on, or ''."""
    @property
    def calibration(self) -> Optional[Calibration]:
        """Once done, unless no step in power was seen."""

class calibrator(_Block):
    """Measures a bench's delay and settling."""
    def __init__(
        self,
        elements: int,
        levels: int,
        rate_hz: float,
        *,
        tone_hz: Optional[float] = None,
        switches: int = 40,
        hold_s: float = 0.06,
        tone_search_hz: float = 100000.0,
    ) -> None:
        ...
    def status(self) -> CalibratorStatus:
        """Where the calibration stands."""
