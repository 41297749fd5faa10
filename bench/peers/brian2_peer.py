"""The benchmark's workloads in Brian2's C++ standalone mode, on one thread.

usage: python3 brian2_peer.py cascade|chain|ou DURATION

It prints one line of JSON. `seconds` is the simulation loop alone, without code generation, compilation and wiring.
"""

import json
import sys
import tempfile
import warnings
from typing import Any, Callable

warnings.filterwarnings("ignore")

import brian2 as b2  # noqa: E402
import numpy as np  # noqa: E402

# The objects of a network. The first holds the neurons whose rate is reported.
Parts = list[Any]


def cascade() -> Parts:
    """A clock cannot hold an instantaneous cascade, so each generation of spikes takes one step."""
    n = 1000
    b2.defaultclock.dt = 1 * b2.ms

    @b2.implementation(
        "cpp",
        """double kick(double p, int i) {
          return _rand(i) < p ? -0.25 * log(_rand(i) * _rand(i) * _rand(i) * _rand(i)) : 0;
        }""",
        dependencies={"rand": b2.DEFAULT_FUNCTIONS["rand"]},
    )
    @b2.check_units(p=1, result=1)
    def kick(p: float) -> float:
        """A gamma jump with chance p. In C++, so that the jump is drawn only on a hit."""
        raise NotImplementedError

    kick.stateless = False
    kick.auto_vectorise = True
    neurons = b2.NeuronGroup(n, "dv/dt = -0.5*v/second : 1", threshold="v>=10", reset="v=0", method="exact")
    neurons.v = "10*rand()"
    source = b2.PoissonGroup(n, 10 * b2.Hz)
    drive = b2.Synapses(source, neurons, on_pre="v_post += -0.25*log(rand()*rand()*rand()*rand())")
    drive.connect(j="i")
    coupling = b2.Synapses(neurons, neurons, on_pre=f"v_post += kick({9.4 / n})", namespace={"kick": kick})
    coupling.connect(condition="i!=j")
    return [neurons, source, drive, coupling]


def chain() -> Parts:
    n, layers, excitatory, inhibitory = 500, 10, 50, 24
    degree = excitatory + inhibitory
    b2.defaultclock.dt = 0.01 * b2.ms
    random = np.random.default_rng(1)
    source = b2.PoissonGroup(n, 15 * b2.Hz)
    equation = "dv/dt = -0.5/second + 0.54*xi/sqrt(second) : 1"
    neurons = b2.NeuronGroup(n * layers, equation, threshold="v>=1", reset="v=0", method="euler")
    neurons.run_regularly("v = clip(v, 0, inf)", when="after_groups")

    def wire(senders: Any, first: int, count: int) -> Any:
        inputs = [random.choice(n, degree, replace=False) + layer * n for layer in range(count) for _ in range(n)]
        synapses = b2.Synapses(senders, neurons, "w : 1 (constant)", on_pre="v_post += w")
        synapses.connect(i=np.concatenate(inputs), j=np.repeat(np.arange(first * n, (first + count) * n), degree))
        synapses.w = np.tile([2 / excitatory] * excitatory + [-0.96 / inhibitory] * inhibitory, n * count)
        return synapses

    return [neurons, source, wire(source, 0, 1), wire(neurons, 1, layers - 1)]


def ou() -> Parts:
    n = 1000
    b2.defaultclock.dt = 1 * b2.ms
    equation = "dgap/dt = -gap/second + 2*xi/sqrt(second) : 1"
    neurons = b2.NeuronGroup(n, equation, threshold="gap<=0", reset="gap=3", method="euler")
    neurons.gap = 3
    coupling = b2.Synapses(neurons, neurons, on_pre=f"gap_post += {1 / n}")
    coupling.connect(condition="i!=j")
    return [neurons, coupling]


def measure(build: Callable[[], Parts], duration: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        b2.set_device("cpp_standalone", directory=folder)
        flags = "-w -O3 -ffast-math -fno-finite-math-only -march=native -std=c++11"
        b2.prefs.codegen.cpp.extra_compile_args_gcc = flags.split()
        b2.BrianLogger.log_level_error()
        b2.seed(1)
        parts = build()
        spikes = b2.SpikeMonitor(parts[0], record=False)
        b2.Network(*parts, spikes).run(duration * b2.second, namespace={})
        return {
            "seconds": b2.device._last_run_time,
            "rate": int(spikes.num_spikes) / len(parts[0]) / duration,
            "dt": round(float(b2.defaultclock.dt), 12),
            "version": b2.__version__,
        }


if __name__ == "__main__":
    print(json.dumps(measure({"cascade": cascade, "chain": chain, "ou": ou}[sys.argv[1]], float(sys.argv[2]))))
