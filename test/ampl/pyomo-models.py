"""Solves a few models with real Pyomo and the command given as the argument, and prints what Pyomo read back as JSON."""
import json
import sys

import pyomo.environ as pyo
from pyomo.mpec import Complementarity, complements


def solve(model, **options):
    solver = pyo.SolverFactory("asl:varineq", executable=sys.argv[1])
    return str(solver.solve(model, options=options).solver.termination_condition)


def numeraire():
    """Two traders own a unit of one good each. They spend 1/4 and 1/2 of their incomes on the first."""
    model = pyo.ConcreteModel()
    price = model.price = pyo.Var([0, 1], initialize=1)
    spent = [price[0] / 4 + price[1] / 2, 3 * price[0] / 4 + price[1] / 2]
    model.market = Complementarity([0, 1], rule=lambda _, i: complements(price[i] >= 0, 1 - spent[i] / price[i] >= 0))
    price[0].fix(1)
    return [solve(model, convergence_tolerance=1e-10, time_limit=60, crash_method="none"), price[1].value]


def duals():
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var([0, 1, 2], bounds=(0, 3))
    model.room = pyo.Constraint(expr=x[0] + x[1] + x[2] <= 4)
    model.profit = pyo.Objective(expr=5 * x[0] + 2 * x[1] + x[2], sense=pyo.maximize)
    suffixes = ["rc", "lower_bound_duals", "upper_bound_duals"]
    for name in ["dual", *suffixes]:
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    ending = solve(model)
    return [ending, model.dual[model.room], *([model.component(name)[x[i]] for i in x] for name in suffixes)]


def crossed():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(3, 2))
    model.cost = pyo.Objective(expr=model.x)
    return [solve(model)]


# On the last line, since Pyomo prints its warnings.
print(json.dumps({run.__name__: run() for run in [numeraire, duals, crossed]}))
