#!/usr/bin/env python3
"""Check a study's results without trusting the program that wrote them.

    audit.py STUDY.yaml RESULT_DIR

Replays the recommended plan, with the set-points in operation.csv, through a
current-injection power flow, and checks each device, each limit and the metrics
against docs/reference/model.md. Of the other plans it checks what is built,
radiality and the choice among them; to replay one, audit the folder that
`evaluate` writes for it.
Exit 0 if all hold, 1 with the faults otherwise.

Covers normal operation of a balanced network of buses.csv, branches.csv and
loads.csv, with a clean scenario table or an evenly stepped series. Not covered:
sampled or unsolvable scenarios, outages, robustness, regulators, fault levels,
voltage change, lines given in parallel, unsupplied buses, campaigns. Needs PyYAML.
"""

from __future__ import annotations

import csv
import json
import math
import sys
from collections import Counter
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import yaml

Row = dict[str, str]
Json = dict[str, Any]

BUILT_IN = Path(__file__).resolve().parent.parent / "src/Headroom.Formats/Networks/BuiltIn"
MAXIMISED = {"hosting_kw", "hosting_percent", "generated_kw", "sop_utilisation", "robustness_radius",
             "robust_sop_utilisation"}
PRICES = {"energy_per_kwh": 0.06, "sop_per_kva": 308.8, "sop_upkeep": 0.01, "interest": 0.08, "years": 20}
IEEE_1547 = {"volt_var": [(0.92, 0.44), (0.98, 0.0), (1.02, 0.0), (1.08, -0.44)], "volt_watt": [(1.06, 1.0), (1.1, 0.0)]}
SLACK_KW, SLACK_PU, SLACK_A = 0.05, 2e-5, 0.02


def read_csv(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def power_in(row: Row, device: str) -> complex:
    return complex(float(row[f"{device}.p_kw"]), float(row.get(f"{device}.q_kvar") or 0))


def along(points: list[tuple[float, float]], at: float) -> float:
    """A curve of straight pieces, level beyond its ends."""
    for (x0, y0), (x1, y1) in zip(points, points[1:]):
        if at <= x1:
            return y0 + (y1 - y0) * max(0, at - x0) / (x1 - x0)
    return points[-1][1]


def vcpi(sending_volt: complex, received: complex, impedance: complex) -> float:
    product = impedance * received.conjugate()
    return 2 * (abs(product) + product.real) / abs(sending_volt) ** 2


def preferences(points: list[tuple[float, ...]], decision: Json) -> list[float]:
    """How much the decision rule likes each point, all objectives being minimised."""
    columns = list(zip(zip(*points), decision.get("weights", [1] * len(points[0]))))
    if decision.get("method") == "fuzzy":
        return [sum(weight * (max(column) - column[i]) / (max(column) - min(column) or 1) for column, weight in columns)
                for i in range(len(points))]
    scaled = [[weight * value / (math.hypot(*column) or 1) for value in column] for column, weight in columns]
    best, worst = [*map(min, scaled)], [*map(max, scaled)]
    return [math.dist(point, worst) / (math.dist(point, worst) + math.dist(point, best) or 1) for point in zip(*scaled)]


@dataclass
class Flow:
    loss_kw: float
    import_kw: float
    volts: dict[str, float]
    amps: dict[str, float]
    vcpi: float


@dataclass(frozen=True)
class Branch:
    """An ideal ratio at `start`, then a pi section; per unit on 1 kVA and the kV of `end`."""

    start: str
    end: str
    impedance: complex
    shunt: complex = 0
    ratio: float = 1
    max_a: float = 0
    length_km: float = 0
    opens_at: str = "both"
    is_transformer: bool = False
    switchable: bool = True


class Network:
    def __init__(self, folder: Path) -> None:
        self.buses = {row["bus"]: row for row in read_csv(folder / "buses.csv")}
        self.sources = {bus: float(row["source_pu"]) for bus, row in self.buses.items() if row["source_pu"]}
        loads = [*self.buses.values(), *(read_csv(folder / "loads.csv") if (folder / "loads.csv").exists() else [])]
        self.loads = [(row["bus"], complex(float(row["p_kw"]), float(row["q_kvar"])), row.get("profile") or "load")
                      for row in loads]
        rows = read_csv(folder / "branches.csv")
        self.branches = {row["branch"]: self._branch(row) for row in rows}
        self.ties = frozenset(row["branch"] for row in rows if row["state"] == "open")
        self._trees: dict[frozenset[str], list[tuple[str, str, str]]] = {}

    def _branch(self, row: Row) -> Branch:
        def number(column: str, blank: float = 0) -> float:
            return float(row.get(column) or blank)

        base = self.base_ohm(row["to"])
        return Branch(row["from"], row["to"], complex(number("r_ohm"), number("x_ohm")) / base,
                      complex(number("g_us"), number("b_us")) * 1e-6 * base, number("ratio", 1), number("max_a"),
                      number("length_km"), row.get("opens_at") or "both", row.get("kind") == "transformer",
                      row.get("switchable", "").lower() not in ("0", "no", "false"))

    def base_ohm(self, bus: str) -> float:
        return 1000 * float(self.buses[bus]["kv"]) ** 2

    def base_a(self, bus: str) -> float:
        return 1 / (math.sqrt(3) * float(self.buses[bus]["kv"]))

    def upgraded(self, branch: Branch, kind: Json) -> Branch:
        if kind.get("parallel"):
            return replace(branch, impedance=branch.impedance / 2, shunt=2 * branch.shunt, max_a=2 * branch.max_a)
        if "rated_kva" in kind:
            kva = kind["rated_kva"]
            size, resistance = kind["uk_percent"] / 100 / kva, kind["copper_kw"] / kva**2
            return replace(branch, impedance=complex(resistance, math.sqrt(size**2 - resistance**2)),
                           shunt=kind.get("iron_kw", 0), max_a=kva * self.base_a(branch.end))
        base, length = self.base_ohm(branch.end), branch.length_km
        return replace(branch, impedance=complex(kind["r_ohm_per_km"], kind["x_ohm_per_km"]) * length / base,
                       shunt=1e-6j * kind.get("b_us_per_km", 0) * length * base, max_a=kind["max_a"])

    def tree(self, opened: frozenset[str], branches: dict[str, Branch]) -> list[tuple[str, str, str]]:
        """(bus, parent, branch), parents first."""
        closed = frozenset(branches) - opened
        if closed not in self._trees:
            near: dict[str, list[tuple[str, str]]] = {bus: [] for bus in self.buses}
            for name, branch in branches.items():
                if name in closed:
                    near[branch.start].append((name, branch.end))
                    near[branch.end].append((name, branch.start))
            reached, seen, tree = list(self.sources), set(self.sources), []
            for parent in reached:
                for name, bus in near[parent]:
                    if bus not in seen:
                        seen.add(bus)
                        reached.append(bus)
                        tree.append((bus, parent, name))
            if len(seen) != len(self.buses) or len(tree) != len(closed):
                raise ValueError(f"opening {sorted(opened)} leaves a loop or an island")
            self._trees[closed] = tree
        return self._trees[closed]

    def solve(self, branches: dict[str, Branch], opened: frozenset[str], demand: dict[str, complex],
              shunts: dict[str, float], sources: dict[str, float]) -> Flow:
        admittance: dict[str, complex] = Counter({bus: 1j * kvar for bus, kvar in shunts.items()})
        for name, branch in branches.items():
            if branch.shunt:
                half = branch.shunt / 2
                stub = half + 1 / (branch.impedance + 1 / half)
                at_start, at_end = (half, half) if name not in opened else {"to": (stub, 0), "from": (0, stub)}.get(
                    branch.opens_at, (0, 0))
                admittance[branch.start] += at_start / branch.ratio**2
                admittance[branch.end] += at_end

        # Seen from its child, a branch is a gain on the parent's voltage, and then an impedance.
        tree = [(bus, parent, 1 / branch.ratio, branch.impedance) if bus == branch.end
                else (bus, parent, branch.ratio, branch.impedance * branch.ratio**2)
                for bus, parent, name in self.tree(opened, branches) for branch in [branches[name]]]
        volts = {bus: complex(sources.get(bus, 1.0)) for bus in self.buses}
        for _ in range(200):
            current = {bus: (power / volts[bus]).conjugate() for bus, power in demand.items()}
            for bus, siemens in admittance.items():
                current[bus] += siemens * volts[bus]
            for bus, parent, gain, _ in reversed(tree):
                current[parent] += gain * current[bus]
            change = 0.0
            for bus, parent, gain, impedance in tree:
                new = gain * volts[parent] - impedance * current[bus]
                change = max(change, abs(new - volts[bus]))
                volts[bus] = new
            if change < 1e-10:
                imported = sum((volts[bus] * current[bus].conjugate()).real for bus in sources)
                return Flow(
                    loss_kw=imported - sum(demand.values()).real,
                    import_kw=imported,
                    volts={bus: abs(volt) for bus, volt in volts.items()},
                    amps={name: self._amps(branches[name], bus, current[bus], volts)
                          for bus, _, name in self.tree(opened, branches)},
                    vcpi=max(vcpi(gain * volts[parent], volts[bus] * current[bus].conjugate(), impedance)
                             for bus, parent, gain, impedance in tree))
        raise ValueError("the power flow has no solution")

    def _amps(self, branch: Branch, child: str, current: complex, volts: dict[str, complex]) -> float:
        """The larger of the two terminals' currents, both on the kV of `end`."""
        series = current if child == branch.end else -current * branch.ratio
        entering = (series + branch.shunt / 2 * volts[branch.start] / branch.ratio) / branch.ratio
        return max(abs(entering), abs(series - branch.shunt / 2 * volts[branch.end])) * self.base_a(branch.end)


class Audit:
    def __init__(self, study_file: Path, folder: Path) -> None:
        self.study: Json = yaml.safe_load(study_file.read_text(encoding="utf-8"))
        named = self.study["network"]
        self.network = Network(BUILT_IN / named if (BUILT_IN / named).is_dir() else study_file.parent / named)
        scenarios = self.study.get("scenarios", {})
        source = scenarios.get("table") or scenarios.get("series")
        self.scenarios = read_csv(study_file.parent / source) if source else [{}]
        self.result: Json = json.loads((folder / "result.json").read_text(encoding="utf-8"))
        self.plan: Json = self.result["plans"][self.result["recommended"]]
        self.operation = read_csv(folder / "operation.csv")
        self.limits: Json = self.study.get("limits", {})
        self.groups = {group["name"]: group for group in self.study.get("generators", [])}
        self.connections = [{**entry, "bus": str(entry["bus"])} for entry in self.study.get("connections", [])]
        self.catalogue = {kind["name"]: kind for kind in self.study.get("upgrades", [])}
        self.faults: dict[str, str] = {}
        self.mean: Counter[str] = Counter()
        self.branches = self.branches_of(self.plan)
        self.ratings = {name: branch.max_a for name, branch in self.branches.items()}

    def branches_of(self, plan: Json) -> dict[str, Branch]:
        """The network with the study's ratings, and then the plan's upgrades."""
        rated = {str(name): rating["current_a"] for rating in self.limits.get("ratings", []) for name in rating["branches"]}
        branches = {name: replace(branch, max_a=rated.get(name, branch.max_a or self.limits.get("current_a", 0)))
                    for name, branch in self.network.branches.items()}
        upgrades = plan.get("upgrades", [])
        self.require(len({upgrade["branch"] for upgrade in upgrades}) == len(upgrades), "a branch has two upgrades")
        for upgrade in upgrades:
            kind, name = self.catalogue[upgrade["name"]], upgrade["branch"]
            if "from" in kind:
                branches[name] = Branch(str(kind["from"]), str(kind["to"]), 0, length_km=kind["length_km"])
            else:
                sites, branch = kind.get("branches", "transformers" if "rated_kva" in kind else "lines"), branches[name]
                self.require(name in map(str, sites) if isinstance(sites, list)
                             else branch.is_transformer == (sites == "transformers"), "that upgrade is not allowed there", name)
            branches[name] = self.network.upgraded(branches[name], kind)
        return branches

    def require(self, holds: bool, rule: str, detail: object = "") -> None:
        if not holds:
            self.faults.setdefault(rule, str(detail))

    def check_front(self) -> None:
        def score(plan: Json, objective: str | Json) -> float:
            terms = objective if isinstance(objective, dict) else {objective: 1}
            return sum(w * plan["metrics"][name] * (-1 if name in MAXIMISED else 1) for name, w in terms.items())

        plans = self.result["plans"]
        points = [tuple(score(plan, objective) for objective in self.study["objectives"]) for plan in plans]
        self.require(len({json.dumps({**plan, "metrics": 0}) for plan in plans}) == len(plans), "plans repeat")
        for a in points:
            self.require(not any(b != a and all(y <= x for x, y in zip(a, b)) for b in points), "a plan is dominated", a)
        liked = preferences(points, self.study.get("decision", {}))
        self.require(liked[self.result["recommended"]] >= max(liked) - 1e-9, "the decision rule chooses another plan",
                     liked.index(max(liked)))

    def check_sizes(self, kind: str, built: list[tuple[str, float]], rules: Json, sites: Any, unit: str) -> None:
        self.require(rules.get("min_units", 0) <= len(built) <= rules.get("max_units", math.inf),
                     f"too many or too few of {kind}", len(built))
        for site, size in built:
            self.require(sites == "all" or site in map(str, sites), f"{kind} is not allowed there", site)
            self.require(rules.get(f"min_{unit}", 0) - 1e-6 <= size <= rules.get(f"max_{unit}", math.inf) + 1e-6,
                         f"{kind} size is out of range", size)
            steps = size / rules.get(f"step_{unit}", size or 1)
            self.require(abs(steps - round(steps)) < 1e-6, f"{kind} size is not a whole number of steps", size)

    def check_plan(self, plan: Json) -> None:
        units, sops, banks, opened = plan["generators"], plan["sops"], plan["capacitors"], frozenset(plan["open"])
        branches = self.branches_of(plan)
        self.network.tree(opened, branches)
        changed = (opened & set(self.network.branches)) ^ self.network.ties
        self.require(all(branches[name].switchable for name in changed), "a branch without a switch is switched")
        self.require(len(changed) <= self.limits.get("switch_changes", math.inf), "too many switch changes", len(changed))
        self.require(all(sop["branch"] in opened for sop in sops), "an SOP's branch is closed")
        self.require(abs(sum(unit["kw"] for unit in units) - plan["metrics"]["hosting_kw"]) <= SLACK_KW,
                     "a plan's hosting_kw is not the sum of its generators")
        buses = [unit["bus"] for unit in units]
        self.require(len(set(buses)) == len(buses) and set(buses) <= set(self.network.buses) - set(self.network.sources),
                     "generators share a bus, or stand on a source or an unknown bus")
        self.require(len(units) <= self.limits.get("generator_units", math.inf), "too many generators")
        self.require(sum(unit["kw"] for unit in units) <= self.limits.get("generation_kw", math.inf) + SLACK_KW,
                     "too much generation")
        for name, group in self.groups.items():
            built = [(unit["bus"], unit["kw"]) for unit in units if unit["name"] == name]
            self.check_sizes(name, built, group, group.get("buses", "all"), "kw")
        if sops or "sops" in self.study:
            sites = self.study["sops"].get("branches", "all")
            self.check_sizes("SOP", [(sop["branch"], sop["kva"]) for sop in sops], self.study["sops"],
                             self.network.ties if sites == "ties" else sites, "kva")
        if banks:
            self.check_sizes("capacitor", [(bank["bus"], bank["kvar"]) for bank in banks], self.study["capacitors"],
                             self.study["capacitors"].get("buses", "all"), "kvar")
        if stores := plan.get("storage"):
            rules = self.study["storage"]
            for unit in ("kw", "kwh"):
                self.check_sizes("storage", [(store["bus"], store[unit]) for store in stores], rules,
                                 rules.get("buses", "all"), unit)
        for link in plan.get("multi_sops", []):
            rules, ends = self.study["multi_sops"], [(end["bus"], end["kva"]) for end in link["ends"]]
            self.check_sizes("SOP end", ends, {**rules, "min_units": 2, "max_units": math.inf}, "all", "kva")
            self.require(any({bus for bus, _ in ends} <= set(map(str, site)) for site in rules["sites"]),
                         "these ends share no site", ends)
        if self.study.get("switching") == "none":
            self.require(not changed, "switching is not allowed")

    def check_switching_order(self) -> None:
        """Each step closes one branch and opens one, and leaves the network radial and supplied."""
        opened = self.network.ties | (set(self.branches) - set(self.network.branches))
        for step in self.result["switching_order"]:
            self.require(step["close"] in opened and step["open"] not in opened, "a switching step changes nothing", step)
            opened = opened - {step["close"]} | {step["open"]}
            self.network.tree(opened, self.branches)
        self.require(opened == frozenset(self.plan["open"]), "the switching order does not lead to the plan")

    def units(self) -> list[tuple[Json, Json]]:
        """Each new or connected generator, with its rules."""
        return [*((unit, self.groups[unit["name"]]) for unit in self.plan["generators"]),
                *((entry, entry) for entry in self.connections if entry.get("kind") != "load")]

    def generators(self, scenario: Row, row: Row, weight: float) -> list[tuple[str, complex]]:
        injections = []
        for unit, group in self.units():
            key = f"{unit['name']}@{unit['bus']}"
            power = power_in(row, key)
            available = unit["kw"] * (float(scenario[group["profile"]]) if "profile" in group else 1)
            least = 0 if group.get("curtailment") or "volt_watt" in group else available
            self.require(least - SLACK_KW <= power.real <= available + SLACK_KW, "generator output", (key, power))
            reach = power.real * math.tan(math.acos(group.get("min_power_factor", 1)))
            self.require("volt_var" in group or abs(power.imag) <= reach + SLACK_KW, "generator power factor", (key, power))
            self.require(abs(power) <= group.get("max_kva", math.inf) + SLACK_KW, "generator kVA", (key, power))
            self.mean[f"available {unit['name']}"] += weight * available
            self.mean[f"delivered {unit['name']}"] += weight * power.real
            injections.append((unit["bus"], power))
        return injections

    def sops(self, row: Row, opened: frozenset[str]) -> list[tuple[str, complex]]:
        injections = []
        for sop in self.plan["sops"]:
            key, branch = f"sop@{sop['branch']}", self.branches[sop["branch"]]
            ends = [complex(float(row[f"{key}.p_{end}_kw"]), float(row[f"{key}.q_{end}_kvar"])) for end in ("from", "to")]
            lost = self.study["sops"].get("loss_factor", 0.02) * sum(map(abs, ends))
            self.require(sop["branch"] in opened, "an SOP's branch is closed", key)
            self.require(max(map(abs, ends)) <= sop["kva"] + SLACK_KW, "SOP rating", (key, ends))
            self.require(abs(sum(ends).real + lost) <= SLACK_KW, "SOP power balance", (key, ends))
            injections += [(branch.start, ends[0]), (branch.end, ends[1])]
        for link in self.plan.get("multi_sops", []):
            ends = [power_in(row, f"multi_sop@{end['bus']}") for end in link["ends"]]
            lost = self.study["multi_sops"].get("loss_factor", 0.02) * sum(map(abs, ends))
            self.require(all(abs(power) <= end["kva"] + SLACK_KW for power, end in zip(ends, link["ends"])), "SOP rating", ends)
            self.require(abs(sum(ends).real + lost) <= SLACK_KW, "SOP power balance", ends)
            injections += [(end["bus"], power) for end, power in zip(link["ends"], ends)]
        return injections

    def storage(self, row: Row) -> list[tuple[str, complex]]:
        injections = [(store["bus"], power_in(row, f"storage@{store['bus']}")) for store in self.plan.get("storage", [])]
        for (bus, power), store in zip(injections, self.plan.get("storage", [])):
            self.require(abs(power) <= store["kw"] + SLACK_KW, "storage rating", (bus, power))
            self.require(self.study["storage"].get("reactive") or abs(power.imag) <= SLACK_KW,
                         "storage gives reactive power", bus)
        return injections

    def storage_loss_kw(self, power_kw: float) -> float:
        one_way = math.sqrt(self.study["storage"].get("efficiency", 0.85))
        return power_kw * (1 / one_way - 1) if power_kw > 0 else power_kw * (one_way - 1)

    def check_energy(self) -> None:
        """Stored energy follows from the power in every row, across midnight too, and none is borrowed."""
        for store in self.plan.get("storage", []):
            key, hours = f"storage@{store['bus']}", self.step_hours()
            drawn = [hours * (kw + self.storage_loss_kw(kw)) for row in self.operation for kw in [float(row[f"{key}.p_kw"])]]
            levels = [float(row[f"{key}.kwh"]) for row in self.operation]
            levels.insert(0, levels[0] + drawn[0])
            self.require(-SLACK_KW <= min(levels) and max(levels) <= store["kwh"] + SLACK_KW,
                         "stored energy is out of range", key)
            self.require(levels[-1] >= levels[0] - SLACK_KW, "storage ends with less than it began", key)
            for number, (before, after, kwh) in enumerate(zip(levels, levels[1:], drawn), 1):
                self.require(abs(before - kwh - after) <= SLACK_KW, "stored energy jumps", f"{key} in row {number}")

    def check_curves(self, scenario: Row, row: Row, flow: Flow) -> None:
        for unit, group in self.units():
            power, slack = power_in(row, f"{unit['name']}@{unit['bus']}"), SLACK_KW + 1e-4 * unit["kw"]
            on = {law: unit["kw"] * along(points if group[law] == "ieee1547" else group[law], flow.volts[unit["bus"]])
                  for law, points in IEEE_1547.items() if law in group}
            self.require(abs(power.imag - on.get("volt_var", power.imag)) <= slack, "Volt-VAr curve", (unit["bus"], power, on))
            if "volt_watt" in on:
                most = min(on["volt_watt"], unit["kw"] * (float(scenario[group["profile"]]) if "profile" in group else 1))
                self.require((0 if group.get("curtailment") else most) - slack <= power.real <= most + slack,
                             "Volt-Watt curve", (unit["bus"], power, most))

    def step_hours(self) -> float:
        first, second = (datetime.fromisoformat(scenario["time"]) for scenario in self.scenarios[:2])
        return (second - first).total_seconds() / 3600

    def yearly_switch_operations(self) -> float:
        sets = [set(row["open"].split()) for row in self.operation]
        return sum(len(a ^ b) for a, b in zip(sets, sets[1:])) * 8760 / (len(sets) * self.step_hours())

    def shunts(self, row: Row) -> dict[str, float]:
        shunts = {bus: float(data["shunt_kvar"]) for bus, data in self.network.buses.items() if data.get("shunt_kvar")}
        for bank in self.plan["capacitors"]:
            kvar = float(row[f"capacitor@{bank['bus']}.kvar"])
            self.check_sizes("capacitor setting", [(bank["bus"], kvar)],
                             {"step_kvar": self.study["capacitors"].get("step_kvar", kvar or 1), "max_kvar": bank["kvar"]},
                             "all", "kvar")
            shunts[bank["bus"]] = shunts.get(bank["bus"], 0) + kvar
        return shunts

    def sources(self, row: Row) -> dict[str, float]:
        taps = self.study.get("tap_changer")
        if not taps:
            return self.network.sources
        sources = {bus: float(row[f"source@{bus}.pu"]) for bus in self.network.sources}
        for volt in sources.values():
            steps = (volt - taps["min_pu"]) / taps["step_pu"]
            self.require(abs(steps - round(steps)) < 1e-4 and -1e-4 < steps and volt < taps["max_pu"] + 1e-9, "tap", volt)
        return sources

    def broken_limits(self, flow: Flow, demand: dict[str, complex]) -> list[str]:
        def band(bus: Row) -> tuple[float, float]:
            return self.limits.get("voltage_pu") or (float(bus.get("min_pu") or 0.9), float(bus.get("max_pu") or 1.1))

        broken = [f"{volt:.5f} pu at bus {bus}" for bus, volt in flow.volts.items()
                  for low, high in [band(self.network.buses[bus])]
                  if bus not in self.network.sources and not low - SLACK_PU <= volt <= high + SLACK_PU]
        broken += [f"{amps:.2f} A in branch {name}" for name, amps in flow.amps.items()
                   if 0 < self.ratings[name] < amps - SLACK_A]
        if -flow.import_kw > self.limits.get("export_kw", math.inf) + SLACK_KW:
            broken.append(f"export of {-flow.import_kw:.2f} kW")
        if self.limits.get("bus_backfeed") is False:
            broken += [f"backfeed at bus {bus}" for bus, power in demand.items() if power.real < -SLACK_KW]
        if self.limits.get("overcompensation") is False and sum(demand.values()).imag < -SLACK_KW:
            broken.append("overcompensation")
        return broken

    def check_scenario(self, number: int, scenario: Row, row: Row, weight: float) -> str:
        """Adds the scenario to the means; returns the first limit it breaks, if any."""
        switched = self.study.get("switching") == "per-scenario"
        opened = frozenset(row["open"].split() if switched else self.plan["open"])
        scale = self.study.get("scenarios", {}).get("load_scale", 1)
        demand = dict.fromkeys(self.network.buses, 0j)
        for bus, load, profile in self.network.loads:
            demand[bus] += scale * load * float(scenario.get(profile, 1))
        response = self.study.get("demand_response", {})
        for bus in map(str, response.get("buses", [])):
            shed = float(row.get(f"shed@{bus}.fraction") or 0)
            self.require(0 <= shed <= response["max_fraction"] + 1e-9, "shed fraction", (bus, shed))
            demand[bus] *= 1 - shed
        for entry in self.connections:
            if entry.get("kind") == "load":
                kw = entry["kw"] * (float(scenario[entry["profile"]]) if "profile" in entry else 1)
                demand[entry["bus"]] += complex(kw, kw * math.tan(math.acos(entry.get("power_factor", 1))))
        sop_ends, stores = self.sops(row, opened), self.storage(row)
        for bus, power in self.generators(scenario, row, weight) + sop_ends + stores:
            demand[bus] -= power
        flow = self.network.solve(self.branches, opened, demand, self.shunts(row), self.sources(row))
        self.check_curves(scenario, row, flow)
        loss = (flow.loss_kw - sum(power.real for _, power in sop_ends)
                + sum(self.storage_loss_kw(power.real) for _, power in stores))
        self.require(abs(loss - float(row["loss_kw"])) <= 0.01 + 1e-4 * loss, "a scenario's loss",
                     f"row {number} says {row['loss_kw']}, the power flow {loss:.4f}")
        broken = self.broken_limits(flow, demand)
        self.mean["loss_kw"] += weight * loss
        self.mean["voltage_deviation"] += weight * sum(abs(volt - 1) for volt in flow.volts.values())
        self.mean["load_balance"] += weight * sum((amps / self.ratings[name]) ** 2
                                                  for name, amps in flow.amps.items() if self.ratings[name])
        self.mean["vcpi"] += weight * flow.vcpi
        self.mean["sop_kva"] += weight * sum(abs(power) for _, power in sop_ends)
        self.mean["import_kw"] += weight * max(flow.import_kw, 0)
        self.mean["violation_share"] += weight * bool(broken)
        return f"row {number}: {broken[0]}" if broken else ""

    def check_switchings(self) -> None:
        for bank in self.plan["capacitors"]:
            steps = [(scenario.get("time", "")[:10], float(row[f"capacitor@{bank['bus']}.kvar"]))
                     for scenario, row in zip(self.scenarios, self.operation)]
            daily = Counter(a[0] for a, b in zip(steps, steps[1:]) if a[0] == b[0] and a[1] != b[1])
            self.require(max(daily.values(), default=0) <= self.study["capacitors"].get("max_switchings_per_day", math.inf),
                         "a bank switches too often", bank["bus"])

    def metrics(self) -> dict[str, float]:
        prices = {**PRICES, **self.study.get("costs", {})}

        def annuity(rules: Json) -> float:
            rate, years = prices["interest"], rules.get("years", prices["years"])
            return rate / (1 - (1 + rate) ** -years) if rate else 1 / years

        paired_kva = 2 * sum(sop["kva"] for sop in self.plan["sops"])
        end_kva = paired_kva + sum(end["kva"] for link in self.plan.get("multi_sops", []) for end in link["ends"])
        sop_price, storage = prices["sop_per_kva"] * end_kva / 2, self.study.get("storage", {})
        changes = len((set(self.plan["open"]) & set(self.network.branches)) ^ self.network.ties)
        capital = sum(annuity(self.study.get(kind, {})) * price for kind, price in [
            ("costs", prices.get("per_switch_change", 0) * changes),
            ("sops", prices["sop_per_kva"] * paired_kva / 2),
            ("multi_sops", prices["sop_per_kva"] * (end_kva - paired_kva) / 2),
            ("capacitors", prices.get("capacitor_per_kvar", 0) * sum(bank["kvar"] for bank in self.plan["capacitors"]))])
        capital += sum(annuity(group) * unit["kw"] * group.get("cost_per_kw", 0)
                       for unit in self.plan["generators"] for group in [self.groups[unit["name"]]])
        capital += annuity(storage) * sum(store["kw"] * storage.get("cost_per_kw", 0)
                                          + store["kwh"] * storage.get("cost_per_kwh", 0)
                                          for store in self.plan.get("storage", []))
        capital += sum(annuity(kind) * (kind.get("cost", 0)
                                        + kind.get("cost_per_km", 0) * self.branches[upgrade["branch"]].length_km)
                       for upgrade in self.plan.get("upgrades", []) for kind in [self.catalogue[upgrade["name"]]])
        delivered = sum(self.mean[f"delivered {name}"] for name in self.groups)
        curtailed = sum(self.mean[f"available {name}"] - self.mean[f"delivered {name}"]
                        for name in {unit["name"] for unit, _ in self.units()})
        metrics = {
            **{name: self.mean[name] for name in ("loss_kw", "voltage_deviation", "load_balance")},
            "hosting_kw": sum(unit["kw"] for unit in self.plan["generators"]),
            "hosting_percent": 100 * delivered / (sum(load.real for _, load, _ in self.network.loads) or math.inf),
            "loss_cost": 8760 * prices["energy_per_kwh"] * self.mean["loss_kw"],
            "capital_cost": capital,
            "upkeep_cost": prices["sop_upkeep"] * sop_price,
        }
        said = self.plan["metrics"]
        if "vcpi" in said:
            metrics["vcpi"] = self.mean["vcpi"]
        if "sop_utilisation" in said and end_kva:
            metrics["sop_utilisation"] = self.mean["sop_kva"] / end_kva
        if not prices.get("capacitor_per_switching") and not {"demand_response", "contingencies"} & set(self.study):
            metrics["annual_cost"] = (metrics["loss_cost"] + metrics["capital_cost"] + metrics["upkeep_cost"]
                                      + 8760 * prices.get("emission_per_kwh", 0) * self.mean["import_kw"]
                                      + 8760 * prices.get("curtailed_per_kwh", 0) * curtailed)
            if prices.get("per_switch_operation") and self.study.get("switching") == "per-scenario":
                metrics["annual_cost"] += prices["per_switch_operation"] * self.yearly_switch_operations()
        return metrics

    def run(self) -> dict[str, float]:
        self.check_front()
        for plan in self.result["plans"]:
            self.check_plan(plan)
        if len(self.operation) != len(self.scenarios):
            raise ValueError(f"operation.csv has {len(self.operation)} rows for {len(self.scenarios)} scenarios")
        weights = [float(scenario.get("weight", 1)) for scenario in self.scenarios]
        total = sum(weights)
        broken = [self.check_scenario(number, scenario, row, weight / total)
                  for number, (scenario, row, weight) in enumerate(zip(self.scenarios, self.operation, weights), 1)]
        self.require(self.mean["violation_share"] <= self.limits.get("risk", 0) + 1e-12, "the plan is not feasible",
                     next(filter(None, broken), ""))
        self.require(self.plan["metrics"]["feasible"] is True, "the plan is marked infeasible")
        for name, group in {unit["name"]: group for unit, group in self.units()}.items():
            self.require("volt_watt" in group or self.mean[f"delivered {name}"] + SLACK_KW
                         >= (1 - group.get("curtailment", 0)) * self.mean[f"available {name}"], f"{name} curtails too much")
        self.check_switchings()
        self.check_energy()
        if "switching_order" in self.result:
            self.check_switching_order()
        metrics = self.metrics()
        for name, value in metrics.items():
            said = self.plan["metrics"].get(name, math.nan)
            self.require(abs(said - value) <= 1e-3 + 1e-4 * abs(value), name, f"result says {said}, the audit {value:.4f}")
        return metrics


def main() -> int:
    if len(sys.argv) != 3:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        audit = Audit(Path(sys.argv[1]), Path(sys.argv[2]))
        metrics = audit.run()
    except (OSError, LookupError, ValueError) as error:
        print(f"FAULT: {type(error).__name__}: {error}")
        return 1
    for rule, detail in audit.faults.items():
        print(f"FAULT: {rule}: {detail}")
    if not audit.faults:
        print("holds: " + ", ".join(f"{name} {value:.3f}" for name, value in metrics.items()))
    return 1 if audit.faults else 0


if __name__ == "__main__":
    sys.exit(main())
