"""Applied problems with a subgradient: Lagrangian duals, fits to raw data, and a few classics.

Duals are negated, so all are minimised. Each instance follows from its arguments.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize, sparse, spatial
from scipy.sparse import csgraph
from sklearn.datasets import load_breast_cancer
from statsmodels import datasets

Array = NDArray[np.float64]
Oracle = Callable[[Array], tuple[float, Array]]


@dataclass
class Applied:
    name: str
    function: Oracle
    start: Array
    #: From another method, or from the literature. Without it, the least value found serves.
    optimum: float | None = None
    is_nonnegative: bool = False


def maxquad() -> Applied:
    """Lemaréchal and Mifflin (1978)."""
    matrices, vectors = np.zeros((5, 10, 10)), np.zeros((5, 10))
    for k, i in np.ndindex(5, 10):
        vectors[k, i] = np.exp((i + 1) / (k + 1)) * np.sin((i + 1) * (k + 1))
        for j in range(i + 1, 10):
            entry = np.exp((i + 1) / (j + 1)) * np.cos((i + 1) * (j + 1)) * np.sin(k + 1)
            matrices[k, i, j] = matrices[k, j, i] = entry
        matrices[k, i, i] = abs(matrices[k, i]).sum() + (i + 1) / 10 * abs(np.sin(k + 1))

    def function(x: Array) -> tuple[float, Array]:
        images = matrices @ x
        k = np.argmax((images - vectors) @ x)
        return (images[k] - vectors[k]) @ x, 2 * images[k] - vectors[k]

    return Applied("MAXQUAD", function, np.ones(10), -0.8414083)


def goffin(n: int) -> Applied:
    """n max(x) - sum(x), plus 1 so that a relative gap has a meaning."""

    def function(x: Array) -> tuple[float, Array]:
        g = np.full(n, -1.0)
        g[x.argmax()] += n
        return float(1 + g @ x), g

    return Applied("Goffin", function, np.linspace(1 - n, n - 1, n) / 2, 1.0)


def neighbours(points: Array) -> Any:
    """The rounded lengths of the edges of Delaunay's triangulation, above the diagonal."""
    starts, ends = spatial.Delaunay(points).vertex_neighbor_vertices
    edges = sparse.triu(sparse.csr_array((np.ones(len(ends)), ends, starts)), format="coo")
    edges.data = 1 + np.round(linalg.norm(points[edges.row] - points[edges.col], axis=1))
    return edges


def held_karp(n: int, clusters: int, seed: int) -> Applied:
    """Held and Karp's (1970) bound on a tour: 1-trees, with a price on each city's degree."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 1e4, (n, 2))
    if clusters:
        points = 10 * points[random.integers(clusters, size=n)] + random.normal(0, 1e3, (n, 2))
    lengths = np.round(spatial.distance_matrix(points, points))
    # The triangulation connects the cities, and each one's nearest eight leave room for a tour.
    is_edge = neighbours(points).toarray() > 0
    np.put_along_axis(is_edge, lengths.argsort(axis=1)[:, 1:9], True, axis=1)
    i, j = np.nonzero(np.triu(is_edge | is_edge.T, 1)[1:, 1:])

    def function(u: Array) -> tuple[float, Array]:
        priced = lengths[i + 1, j + 1] + u[i + 1] + u[j + 1]
        graph = sparse.csr_array((priced - priced.min() + 1, (i, j)), (n - 1, n - 1))
        tree = csgraph.minimum_spanning_tree(graph).tocoo()
        closest = 1 + np.argsort(lengths[0, 1:] + u[1:])[:2]
        tails, heads = np.r_[tree.row + 1, 0, 0], np.r_[tree.col + 1, closest]
        g = (2 - np.bincount(np.r_[tails, heads], minlength=n)).astype(np.float64)
        return float(g @ u - lengths[tails, heads].sum()), g

    return Applied("Held-Karp" + ", clustered" * bool(clusters), function, np.zeros(n))


def cover_data(rows: int, sets: int, seed: int) -> tuple[Any, Array]:
    """Beasley's (1987) kind: each set has 2% of the rows, and costs 1 to 100."""
    random = np.random.default_rng(seed)
    matrix = sparse.csr_array((random.random((rows, sets)) < 0.02).astype(float))
    return matrix, random.integers(1, 101, sets).astype(float)


def set_cover(rows: int, sets: int, seed: int) -> Applied:
    matrix, cost = cover_data(rows, sets, seed)

    def function(u: Array) -> tuple[float, Array]:
        chosen = (u @ matrix > cost).astype(float)
        g = matrix @ chosen - 1
        return g @ u - cost @ chosen, g

    relaxed = optimize.linprog(cost, -matrix, -np.ones(rows), bounds=(0, 1))
    return Applied("set covering", function, np.zeros(rows), -relaxed.fun, is_nonnegative=True)


def assignment(agents: int, jobs: int, seed: int) -> Applied:
    """Generalised assignment, in which heavy jobs are cheap. Each agent's knapsack is divisible."""
    random = np.random.default_rng(seed)
    weight = random.integers(1, 101, (agents, jobs)).astype(float)
    cost = 111 - weight + random.integers(-10, 11, (agents, jobs))
    capacity = 0.8 * weight.sum(axis=1) / agents

    def function(u: Array) -> tuple[float, Array]:
        share = np.zeros((agents, jobs))
        for a in range(agents):
            wanted = np.flatnonzero(u > cost[a])
            wanted = wanted[np.argsort((cost[a] - u)[wanted] / weight[a, wanted])]
            left = capacity[a] - np.cumsum(weight[a, wanted]) + weight[a, wanted]
            share[a, wanted] = np.clip(left / weight[a, wanted], 0, 1)
        g = share.sum(axis=0) - 1
        return float(g @ u - (cost * share).sum()), g

    loads = sparse.block_diag([[row] for row in weight])
    once = sparse.kron(np.ones((1, agents)), sparse.eye(jobs))
    relaxed = optimize.linprog(cost.ravel(), loads, capacity, once, np.ones(jobs), (0, 1))
    return Applied("generalised assignment", function, np.zeros(jobs), -relaxed.fun)


def multicommodity(nodes: int, sources: int, seed: int) -> Applied:
    """Flows from each source to every node. The arcs' capacities are priced."""
    random = np.random.default_rng(seed)
    edges = neighbours(random.uniform(0, 1e3, (nodes, 2)))
    tails, heads = np.r_[edges.row, edges.col], np.r_[edges.col, edges.row]
    cost, arcs = np.tile(edges.data, 2), np.arange(len(tails))
    demand = random.integers(1, 20, (sources, nodes)) * (1 - np.eye(sources, nodes))
    source = np.arange(sources)

    def flows(lengths: Array) -> Array:
        graph = sparse.csr_array((lengths, (tails, heads)))
        distance, parent = csgraph.dijkstra(graph, indices=source, return_predecessors=True)
        load = demand.copy()
        for node in np.argsort(-distance).T[:-1]:
            load[source, parent[source, node]] += load[source, node]
        return np.asarray((load[:, heads] * (parent[:, heads] == tails)).sum(axis=0))

    routes = [flows(cost * random.lognormal(size=len(cost))) for _ in range(8)]
    capacity = 30 + np.ceil(np.mean(routes, axis=0))

    def function(u: Array) -> tuple[float, Array]:
        flow = flows(cost + u)
        return (capacity - flow) @ u - cost @ flow, capacity - flow

    ones = np.ones(len(arcs))
    inflow = sparse.csr_array((ones, (heads, arcs))) - sparse.csr_array((ones, (tails, arcs)))
    demand_met = demand - np.eye(sources, nodes) * demand.sum(axis=1, keepdims=True)
    shared = sparse.kron(np.ones((1, sources)), sparse.eye(len(arcs)))
    balance = sparse.kron(sparse.eye(sources), inflow)
    best = optimize.linprog(np.tile(cost, sources), shared, capacity, balance, demand_met.ravel())
    return Applied("multicommodity flow", function, 0 * ones, -best.fun, is_nonnegative=True)


def cancer_data() -> tuple[Array, Array]:
    """Wolberg, Street and Mangasarian's breast tumours, in raw units from 0.001 to 4,000."""
    features, labels = load_breast_cancer(return_X_y=True)
    return np.c_[np.ones(len(labels)), features], 2.0 * labels - 1


def support_vectors(weight: float) -> Applied:
    features, labels = cancer_data()

    def function(w: Array) -> tuple[float, Array]:
        loss, ridge = np.maximum(1 - labels * (features @ w), 0), np.r_[0, w[1:]]
        g = ridge - weight * (labels * (loss > 0)) @ features
        return ridge @ ridge / 2 + weight * loss.sum(), g

    return Applied("support vector machine", function, np.zeros(features.shape[1]))


def lasso(weight: float) -> Applied:
    features, labels = cancer_data()

    def function(w: Array) -> tuple[float, Array]:
        misfit, signs = features @ w - labels, weight * np.r_[0, np.sign(w[1:])]
        return misfit @ misfit / 2 + signs @ w, misfit @ features + signs

    return Applied("lasso", function, np.zeros(features.shape[1]))


def least_deviations(name: str, degree: int) -> Applied:
    """One of statsmodels' data sets, with the powers of its raw columns up to this degree."""
    data = getattr(datasets, name).load_pandas()
    raw, y = np.asarray(data.exog, float), np.asarray(data.endog, float)
    matrix = np.hstack([np.ones((len(y), 1))] + [raw ** (k + 1) for k in range(degree)])

    def function(x: Array) -> tuple[float, Array]:
        misfit = matrix @ x - y
        return abs(misfit).sum(), np.sign(misfit) @ matrix

    basis = linalg.qr(matrix, mode="economic")[0]
    dual = optimize.linprog(y, A_eq=basis.T, b_eq=np.zeros(basis.shape[1]), bounds=(-1, 1))
    return Applied(f"l1 fit, {name.title()}", function, np.zeros(matrix.shape[1]), -dual.fun)


def max_cut(n: int, seed: int) -> Applied:
    """The eigenvalue bound of Delorme and Poljak (1993), on a graph of mean degree 10."""
    edges = np.triu(np.random.default_rng(seed).random((n, n)) < 10 / n, 1)
    quarter = csgraph.laplacian((edges | edges.T) / 4)

    def function(u: Array) -> tuple[float, Array]:
        (top,), vector = linalg.eigh(quarter + np.diag(u), subset_by_index=(n - 1, n - 1))
        return n * top - u.sum(), n * vector.ravel() ** 2 - 1

    return Applied("maximum cut", function, np.zeros(n))


def total_variation(side: int, seed: int) -> Applied:
    """Denoising a picture of overlapping discs (Rudin, Osher and Fatemi 1992), anisotropically."""
    random, weight = np.random.default_rng(seed), 0.08
    across, down = np.mgrid[:side, :side] / side
    picture = 0.3 * across
    for x, y, radius, shade in random.random((30, 4)):
        picture[np.hypot(across - x, down - y) < radius / 4] = shade
    noisy = (picture + random.normal(0, 0.1, picture.shape)).ravel()
    line, identity = sparse.eye(side - 1, side, 1) - sparse.eye(side - 1, side), sparse.eye(side)
    jumps = sparse.vstack([sparse.kron(line, identity), sparse.kron(identity, line)]).tocsr()

    def function(x: Array) -> tuple[float, Array]:
        pull = jumps.T @ (weight * np.sign(jumps @ x))
        return (x - noisy) @ (x - noisy) / 2 + pull @ x, x - noisy + pull

    # A lower bound, by accelerated projected gradients on the dual (Beck and Teboulle 2009).
    dual = ahead = np.zeros(jumps.shape[0])
    for k in range(1000):
        new = np.clip(ahead + jumps @ (noisy - jumps.T @ ahead) / 8, -weight, weight)
        dual, ahead = new, new + k / (k + 3) * (new - dual)
    pull = jumps.T @ dual
    return Applied("total variation", function, noisy, pull @ noisy - pull @ pull / 2)


def phase_retrieval(n: int, seed: int) -> Applied:
    """Duchi and Ruan's (2019) robust form, with 10% outliers. It is not convex."""
    random = np.random.default_rng(seed)
    rays, signal = random.normal(size=(8 * n, n)), random.normal(size=n)
    measured = (rays @ signal) ** 2
    measured[::10] = random.exponential(n, len(measured[::10]))

    def function(x: Array) -> tuple[float, Array]:
        seen = rays @ x
        misfit = seen**2 - measured
        return abs(misfit).mean(), (2 * seen * np.sign(misfit)) @ rays / len(rays)

    return Applied("phase retrieval", function, random.normal(size=n), function(signal)[0])
