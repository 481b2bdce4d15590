"""Random cases on a network, and their metrics by listing every state. No product code is used."""

import itertools
import math
import random

from tests.core.networks import reference


def changed_row(row, targets):
    """The documented rule: `targets` holds the probabilities that measures give to some states."""
    free = sum(p for state, p in enumerate(row) if state not in targets)
    room = max(1 - sum(min(target, 1) for target in targets.values()), 0)
    new = [
        min(targets[s], 1) if s in targets else (room * p / free if free else 0) for s, p in enumerate(row)
    ]
    return [p / sum(new) for p in new] if sum(new) else row


class RandomCase:
    """Gates join dependent states and plain events. Measures share nodes, set states, and do harm."""

    def __init__(self, seed, measures=5):
        generator = self._generator = random.Random(seed)
        self.network = reference.random_network(seed, 5)
        self.events = {"e1": 0.3, "e2": 0.05, "e3": 0.6}
        states = [f"{name}={state}" for name, (own, _, _) in self.network.items() for state in own]
        picked = generator.sample(states, 6)
        self.gates = {
            "plain": {"and": ["e2", "e3"]},
            "unless": {"not": [picked[0]]},
            "both": {"and": [picked[1], "e1", "unless"]},
            "two": {"atleast": 2, "of": [*picked[2:5], "e1"]},
            "top": {"or": ["both", "two", "plain"]},
        }
        self.branch, self.direct = picked[5], generator.choice(states[-2:])
        targets, self._set = [*generator.sample(states, 5), "e1"], set()
        self.measures = {f"m{n}": self._options(targets) for n in range(measures)}

    def _options(self, targets):
        generator, options = self._generator, [{"name": "none"}]
        for name in ["low", "high"][: generator.choice([1, 1, 2])]:
            option = {"name": name, "annual": generator.randint(1, 99), "factors": {}}
            for target in generator.sample(targets, generator.choice([1, 1, 2])):
                if target not in self._set and generator.random() < 0.25:
                    self._set.add(target)
                    option["sets"] = {**option.get("sets", {}), target: generator.choice([0, 0.1, 0.7, 1])}
                else:
                    option["factors"][target] = generator.choice([0, 0.2, 0.5, 0.9, 1])
            options.append(option)
        return options

    def case(self, path):
        path.write_text(reference.WRITERS[path.suffix](self.network))
        outcomes = {"bad": {"when": {self.branch: True}, "fatalities": 5}, "mild": {"fatalities": 1}}
        return {
            "networks": [str(path)],
            "events": self.events,
            "gates": self.gates,
            "accidents": {
                "joined": {"top": "top", "rate": 0.1, "outcomes": outcomes},
                "direct": {"top": self.direct, "rate": 0.2, "fatalities": 2},
            },
            "measures": {name: {"options": options} for name, options in self.measures.items()},
        }

    def designs(self):
        for options in itertools.product(*self.measures.values()):
            yield dict(zip(self.measures, options, strict=True))

    def at(self, design):
        """The network under a design, with each plain event as one more node."""
        plain = {name: (["a", "b"], [], {(): [p, 1 - p]}) for name, p in self.events.items()}
        network = {}
        for name, (states, parents, rows) in (self.network | plain).items():
            events = [name] if name in plain else [f"{name}={state}" for state in states]
            rows = {given: changed_row(row, _targets(events, row, design)) for given, row in rows.items()}
            network[name] = (states, parents, rows)
        return network

    def occurs(self, name, world):
        if name not in self.gates:
            node, _, state = name.partition("=")
            return world[node] == (state or "a")
        gate = self.gates[name]
        inputs = [self.occurs(child, world) for child in list(gate.values())[-1]]
        if "not" in gate:
            return not inputs[0]
        return sum(inputs) >= gate.get("atleast", len(inputs) if "and" in gate else 1)

    def chance(self, network, *names):
        return sum(p for world, p in reference.worlds(network) if all(self.occurs(n, world) for n in names))

    def metrics(self, design):
        top = bad = direct = 0.0
        for world, p in reference.worlds(self.at(design)):
            occurs = self.occurs("top", world)
            top, bad = top + p * occurs, bad + p * (occurs and self.occurs(self.branch, world))
            direct += p * self.occurs(self.direct, world)
        return {
            "cost": sum(option.get("annual", 0) for option in design.values()),
            "joined.bad": 0.1 * bad,
            "frequency": 0.1 * top + 0.2 * direct,
            "fatalities": 0.1 * (top + 4 * bad) + 0.4 * direct,
        }


def _targets(events, row, design):
    found = {}
    for state, event in enumerate(events):
        sets = [option["sets"][event] for option in design.values() if event in option.get("sets", {})]
        factors = [o["factors"][event] for o in design.values() if event in o.get("factors", {})]
        if sets or factors:
            found[state] = (sets[0] if sets else row[state]) * math.prod(factors)
    return found
