"""Makes the calculator that a method names, and gives it to each later job in the state in which it was made."""

import ast
import importlib

import numpy as np
from ase.calculators.calculator import get_calculator_class

made = {}


def calculator_for(text, charge, multiplicity):
    key = (text, charge, multiplicity)
    if key not in made:
        calculator = make_calculator(text, {"charge": charge, "multiplicity": multiplicity})
        made[key] = calculator, snapshot(calculator)
    calculator, saved = made[key]
    restore(saved)
    return calculator


def make_calculator(text, names):
    """The text is `EMT`, `module.Class` or `module.function(arguments)`. Arguments are literals, or one of `names`."""

    def value(node):
        return names[node.id] if isinstance(node, ast.Name) and node.id in names else ast.literal_eval(node)

    path, bracket, rest = text.partition("(")
    call = ast.parse("f(" + (rest if bracket else ")"), mode="eval").body
    module, _, name = path.strip().rpartition(".")
    factory = getattr(importlib.import_module(module), name) if module else get_calculator_class(name.lower())
    return factory(*map(value, call.args), **{keyword.arg: value(keyword.value) for keyword in call.keywords})


def belongs_to_calculator(value):
    """Other libraries' objects, such as a network with its weights, are left as they are."""
    is_of_ase = any(kind.__module__.startswith("ase.") for kind in type(value).__mro__)
    return hasattr(value, "__dict__") and (is_of_ase or hasattr(type(value), "get_potential_energy"))


def snapshot(calculator):
    """Gives each container that the calculator holds, with a copy of its contents.

    A calculator's own `reset` keeps wavefunctions and neighbour lists, and most calculators cannot be copied whole.
    """
    saved, seen, waiting = [], set(), [calculator]
    while waiting:
        value = waiting.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, dict):
            saved.append((value, dict(value)))
            waiting.extend(value.values())
        elif isinstance(value, (list, set, tuple)):
            saved.append((value, list(value)))
            waiting.extend(value)
        elif type(value) is np.ndarray and value.flags.writeable:
            saved.append((value, value.copy()))
        elif belongs_to_calculator(value):
            waiting.append(vars(value))
    return saved


def restore(saved):
    for container, contents in saved:
        if isinstance(container, np.ndarray):
            np.copyto(container, contents)
        elif isinstance(container, list):
            container[:] = contents
        elif isinstance(container, (dict, set)) and not holds(container, contents):
            container.clear()
            container.update(contents)


def holds(container, contents):
    """A library may hand out dictionaries that refuse every change, so an unchanged one is not touched."""
    if isinstance(container, set):
        return container == set(contents)
    return container.keys() == contents.keys() and all(container[key] is value for key, value in contents.items())
