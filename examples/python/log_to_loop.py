# %% [markdown]
# # From a log to a closed loop
# Fits a heated room to two days of its log, and then heats it when power is cheap. Run it as a script,
# or cell by cell in an editor or in Jupytext. It needs the package in `python/`, with its extra `plot`.

# %%
import numpy as np
import pandas as pd
import saltus
from matplotlib import pyplot

client = saltus.local()

# %% [markdown]
# ## The log
# It is synthetic: a room with a time constant of 20,000 s, which full heating holds 30 degrees above the
# 5 outside. The thermometer has 0.05 degrees of noise. Yours might come from `pd.read_csv`.

# %%
PERIOD = 1800
noise = np.random.default_rng(1)


def real_room(temperature: float, heat: float) -> float:
    """The temperature one period later."""
    settled = 5 + 30 * heat
    return float(settled + (temperature - settled) * np.exp(-PERIOD / 20_000))


heating = noise.choice([0.2, 0.9], size=12).repeat(8)
truth = [20.0]
for heat in heating[:-1]:
    truth.append(real_room(truth[-1], heat))
log = pd.DataFrame(
    {"heat": heating, "room": truth + noise.normal(0, 0.05, len(truth))},
    index=pd.date_range("2025-01-13", periods=len(truth), freq="30min"),
)

# %% [markdown]
# ## The fit
# A model and a task have the fields of a problem file. The frame's columns are named like the model's.

# %%
model = {
    "parameters": {"tau": 10_000, "gain": 20},
    "inputs": [{"name": "heat", "min": 0, "max": 1}],
    "states": [{"name": "room", "unit": "°C", "initial": 20, "derivative": "(5 + gain*heat - room)/tau"}],
}
unknowns = [{"name": "tau", "min": 100}, {"name": "gain"}]
fit = client.run(saltus.problem(model, estimate={"unknowns": unknowns, "experiments": [{"data": log}]}), progress=True)
print(pd.DataFrame({"value": fit.require_usable().parameters, "standard error": fit.standard_errors}))
fit.plot().savefig("fit.png")

# %% [markdown]
# ## The loop
# The controller looks twelve hours ahead and keeps the room between 20 and 23 degrees. A Kalman filter
# takes the noise off the readings.

# %%
hours = np.arange(37)
price = pd.Series(np.where((hours % 24 >= 7) & (hours % 24 < 20), 0.4, 0.1), index=3600.0 * hours)
loop = saltus.problem(
    fit.model,
    control={
        "grid": {"intervals": 24, "end_time": 24 * PERIOD},
        "signals": {"price": price},
        "minimize": {"integral": "price*heat/3600"},
        "path_constraints": [{"expression": "20 <= room <= 23", "weight": 10}],
        "loop": {
            "safe_inputs": {"heat": 0.5},
            "observer": {
                "measurement_noise": {"room": 0.05},
                "process_noise": {"room": 0.001},
                "initial_uncertainty": {"room": 1},
            },
        },
    },
)
controller = saltus.Controller(client, loop, timeout=60)
observer = saltus.Observer(client, loop, timeout=60)

rows = []
temperature, applied = 20.0, {"heat": 0.5}
for t in range(0, 24 * 3600, PERIOD):
    estimate = observer.update(t, {"room": temperature + noise.normal(0, 0.05)}, applied)
    applied = controller.step(t, estimate.state).inputs
    rows.append({"hour": t / 3600, "room": temperature, "heat": applied["heat"], "price": price.asof(t)})
    temperature = real_room(temperature, applied["heat"])
client.close()

# %%
day = pd.DataFrame(rows).set_index("hour")
day.plot(subplots=True, drawstyle="steps-post", figsize=(9, 6))
pyplot.savefig("loop.png")
print(f"The room stayed between {day['room'].min():.1f} and {day['room'].max():.1f} degrees.")
print(f"The day cost {(day['heat'] * day['price']).sum() / 2:.2f}, and {day['price'].sum() / 4:.2f} at steady heat.")
