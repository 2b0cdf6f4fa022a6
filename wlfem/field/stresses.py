"""These classes give a model its equivalent stresses in a field: a spectrum, and maps at a load."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from wlfem.arrays import Array, Indices, Mask
from wlfem.errors import InputError
from wlfem.field.cells import gauss_rule
from wlfem.field.chunks import Result, slices
from wlfem.field.cycle import Cycle, highest_von_mises, timed
from wlfem.field.depth import Below, Surface, face_normals, profile_points
from wlfem.field.graded import Chunk
from wlfem.field.shifting import ShiftingSpectrum, sampled_spectrum
from wlfem.field.spectrum import Spectrum
from wlfem.field.stress_field import Sampling, StressField
from wlfem.loading.criteria.findley import Findley, Lines
from wlfem.loading.residual import along_surface

# Under static stress, the critical planes are sought at these multiples of the usual load.
_LOADS = np.exp([0, -1.8, -1.1, -0.6, -0.25, 0.3, 0.8, 2])
# The cells with this share of the integral get one point, and the points with this an estimate.
_NEGLIGIBLE_CELLS, _NEGLIGIBLE_POINTS = 1e-4, 3e-3
# The least and the most points that the cells which matter get between them, within these orders.
_POINTS, _ORDERS = (10_000, 1_000_000), (2, 8)
# An estimate is no lower than this share of the truth.
_ESTIMATED = 0.9
# How many nodes get a search for a map, and for the peak; in how many cells a profile's depths are
# looked for; and how many points inside are kept for each load.
_MOST_MAPPED, _MOST_PEAKS, _MOST_CELLS, _MOST_INSIDE = 5000, 1000, 600, 100
# The inside must pass the surface by this factor to be more than the error of the mesh.
_BELOW_FROM = 1.005


class WorkingPoint(NamedTuple):
    """A point's place in a Haigh diagram in MPa, and the unit normal of its critical plane.

    ``amplitude`` is σ_eq without any mean. ``mean`` is the tensile mean stress that would raise it
    as much as the real ones do: (σ_eq − amplitude) / M, before the criterion's limits.
    """

    amplitude: float
    mean: float
    normal: Array


class Subsurface(NamedTuple):
    """Where σ_eq is highest, if inside: its ``depth`` in mm and ``ratio`` to the surface's."""

    position: Array
    depth: float
    ratio: float
    point: WorkingPoint


@dataclass(frozen=True, eq=False)
class Proportional:
    """One load by a criterion that sees no mean stress, so that one spectrum serves every load."""

    field: StressField
    sampling: Sampling

    @cached_property
    def spectrum(self) -> Spectrum:
        return self.field.spectrum(**self.sampling._asdict())

    def map_chunks(self, work: Callable[[Chunk], Result], load: float) -> Iterator[Result]:
        """The results of ``work`` on chunks of cells, with stresses per unit load at this load."""
        return self.field.map_chunks(work, self.sampling, "Mapping the risk")

    def on_nodes(self, load: float, in_domain: bool = False) -> Array:
        """The stresses (nodes, stresses) at this load. With ``in_domain`` others may be zero."""
        return load * self.field.nodal_equivalents(self.sampling.criterion, self.sampling.ratio)

    def highest_stress(self, load: float) -> float:
        """The largest stress of the cycle with its mean, to hold against the yield strength."""
        return load * self.spectrum.peak * 2 / (1 - self.sampling.ratio)

    def subsurface(self, load: float) -> Subsurface | None:
        return None

    def working_point(self, node: int, load: float) -> WorkingPoint | None:
        return None


class _Group(NamedTuple):
    """Cells with the same Gauss rule: their rows through all blocks, and (cells, points) sizes."""

    rows: Indices
    sizes: Array
    cycles: Array


class _Inside(NamedTuple):
    """Points below the surface. A depth that no residual profile has needed is infinite."""

    cycles: Array
    positions: Array
    depths: Array

    def select(self, rows: Indices) -> "_Inside":
        return _Inside(*(part[rows] for part in self))


@dataclass(frozen=True, eq=False)
class Cyclic(Proportional):
    """Any cycle by Findley's criterion. Work goes where ∫ σ^``exponent`` lies, and to the loads
    that bring the peak near ``strength``: every point gets an estimate of its critical plane, and
    those that then matter get a search."""

    criterion: Findley
    exponent: float
    strength: float

    @cached_property
    def spectrum(self) -> Spectrum:
        _, domain, _, ratio = self.sampling
        usual = sampled_spectrum(*self._samples(self._load), domain, ratio, self.criterion)
        if not self._cycle.has_static:
            return usual
        return ShiftingSpectrum(**vars(usual), samples=self._samples, usual_load=self._load)

    def map_chunks(self, work: Callable[[Chunk], Result], load: float) -> Iterator[Result]:
        stress, start = self._samples(load)[0], 0
        for rows, sizes, _ in self._groups:
            own, start = stress[start : start + sizes.size], start + sizes.size
            yield work(Chunk(rows, own.reshape(*sizes.shape, 1), sizes[..., None]))

    def on_nodes(self, load: float, in_domain: bool = False) -> Array:
        nodes = self._in_domain if in_domain else np.arange(len(self.field.points))
        stress = np.zeros(len(self.field.points))
        stress[nodes] = self._estimates(nodes, [load], every=1)[0]
        top = nodes[np.argsort(-stress[nodes])[: _MOST_MAPPED // len(self._cycle.angles)]]
        top = top[stress[top] > 0.3 * stress.max()]
        cycles = self._at_nodes(top)
        found = self._at_loads(cycles, [load], exact=False)[0]
        # Only the worst angles round the axis can set a node's stress.
        near = found > _ESTIMATED * np.repeat(stress[top], len(self._cycle.angles))
        found[near] = self._at_loads(cycles[near], [load], exact=True)[0]
        stress[top] = found.reshape(len(top), len(self._cycle.angles)).max(axis=1)
        return load * stress[:, None]

    def highest_stress(self, load: float) -> float:
        nodes, highest = np.arange(len(self.field.points)), 0.0
        chunks = (self._at_nodes(nodes[rows]) for rows in self._chunks(len(nodes)))
        between = (self._cycle.of(one.tensors, one.residual) for one in self._in_profile)
        for cycles in chain(chunks, between):
            highest = highest_von_mises(cycles, load, highest)
        return highest

    def subsurface(self, load: float) -> Subsurface | None:
        if not self._inside:
            return None
        (cycles, positions, depths), lines = self._inside
        stress = lines.at(load)
        top, ratio = stress.argmax(), float(stress.max() / self._lines.at(load).max())
        if ratio < _BELOW_FROM:
            return None
        depth = depths[top]
        if not np.isfinite(depth):
            depth = self._surface.nearest(positions[[top]])[0][0]
        return Subsurface(positions[top], float(depth), ratio, self._point(cycles[[top]], load))

    def working_point(self, node: int, load: float) -> WorkingPoint | None:
        return self._point(self._at_nodes(np.array([node])), load)

    def _point(self, cycles: Array, load: float) -> WorkingPoint:
        """That of the worst of these cycles."""
        cycles = timed(cycles, self.criterion, load, exact=True)
        lines = self.criterion.lines(cycles, [load])
        worst = lines.at(load).argmax()
        amplitude, whole = load * lines.plain[worst], load * lines.unlimited(load)[worst]
        sensitivity = self.criterion.mean_stress_sensitivity
        mean = (whole - amplitude) / sensitivity if sensitivity and cycles[:, 2:].any() else 0.0
        normal = self.criterion.critical_plane(cycles[worst], load)
        return WorkingPoint(float(amplitude), float(mean), normal * np.sign(max(normal, key=abs)))

    @cached_property
    def _cycle(self) -> Cycle:
        self.field.check_domain(self.sampling.domain)
        if self.field.residual and self.sampling.domain != "surface":
            raise InputError('A residual profile needs the domain "surface". Remove the domain.')
        cycle = Cycle(self.field, self.sampling.ratio)
        cycle.check_mirrors()
        return cycle

    @cached_property
    def _in_domain(self) -> Indices:
        used = np.zeros(len(self.field.points), dtype=bool)
        for block in self.field.blocks_of(self.sampling.domain):
            used[block.cells] = True
        return np.flatnonzero(used)

    @cached_property
    def _surface(self) -> Surface:
        return Surface(self.field)

    @cached_property
    def _depths(self) -> tuple[Array, Array]:
        """Of each node, with the nearest surface's normal. Below the profile it may be infinite."""
        assert self.field.residual
        return self._surface.nearest(self.field.points, self.field.residual.depths[-1])

    def _residual_at(self, nodes: Indices) -> Array | None:
        if not (residual := self.field.residual):
            return None
        depths, normals = (part[nodes] for part in self._depths)
        if self.field.geometry == "plane":
            # A map shows the face of a plate, and only its rim lies on an edge.
            on_face = depths > 1e-6 * self.field.thickness
            depths, normals = np.zeros(len(nodes)), np.where(on_face[:, None], [0, 0, 1], normals)
        return along_surface(residual.at(depths), normals)

    def _at_nodes(self, nodes: Indices, with_residual: bool = True) -> Array:
        tensors = [values[nodes] for values in self._cycle.on_nodes]
        return self._cycle.of(tensors, self._residual_at(nodes) if with_residual else None)

    def _lines_of(self, cycles: Array, loads: Sequence[float], exact: bool) -> Lines:
        """Rotating bending keeps the phase that is worst at the first of the loads."""
        return self.criterion.lines(timed(cycles, self.criterion, loads[0], exact), loads, exact)

    def _at_loads(self, cycles: Array, loads: Sequence[float], exact: bool) -> Array:
        """σ_eq per unit load, as (loads, cycles)."""
        lines = self._lines_of(cycles, loads, exact)
        return np.array([lines.at(load) for load in loads])

    def _chunks(self, count: int, each: int = 1) -> list[slice]:
        return slices(count, max(100_000 // (each * len(self._cycle.angles)), 1))

    def _estimates(
        self, nodes: Indices, loads: Sequence[float], with_residual: bool = True, every: int = 2
    ) -> Array:
        """σ_eq per unit load (loads, nodes), at the worst of ``every`` so many angles round the
        axis. Every second one loses under 1%, and is enough to choose where to look."""
        found, every = np.empty((len(loads), len(nodes))), min(every, len(self._cycle.angles))
        for rows in self._chunks(len(nodes)):
            cycles = self._at_nodes(nodes[rows], with_residual)[::every]
            stress = self._at_loads(cycles, loads, exact=False)
            found[:, rows] = stress.reshape(len(loads), len(nodes[rows]), -1).max(axis=2)
        return found

    @cached_property
    def _load(self) -> float:
        """The usual load: about that at which the peak is at the strength."""
        load, nodes = 1.0, self._in_domain
        for _ in range(3 if self._cycle.has_static else 0):
            stress = self._estimates(nodes, [load])[0]
            load = self.strength / (stress.max() or 1)
            least, most = self.criterion.mean_weights()[1:]
            nodes = nodes[stress >= stress.max() * least / most]
        return load

    @property
    def _loads(self) -> list[float]:
        """Far enough apart that a place which matters at any usual load does so at one of them."""
        return [self._load * by for by in ((1, 0.4, 2.5) if self._cycle.has_static else (1,))]

    @property
    def _wide_loads(self) -> list[float]:
        """With the least and the largest for which critical planes are sought."""
        ends = self._load * np.array([_LOADS.min(), _LOADS.max()])
        return [*self._loads, *(ends.tolist() if self._cycle.has_static else ())]

    def _matter(self, stresses: Array, sizes: Array, negligible: float) -> Mask:
        """Which samples carry all but a negligible share at any of the loads (loads, samples)."""
        matter = np.zeros(len(sizes), dtype=bool)
        for stress in stresses:
            relative = stress / (stress.max(initial=0) or 1)
            order = np.argsort(relative)
            carried = np.cumsum(relative[order] ** self.exponent * sizes[order])
            matter[order[carried >= negligible * carried[-1]]] = True
        return matter

    @cached_property
    def _groups(self) -> list[_Group]:
        field, domain = self.field, self.sampling.domain
        on_nodes = np.zeros((len(self._loads), len(field.points)))
        on_nodes[:, self._in_domain] = self._estimates(self._in_domain, self._loads)
        blocks = field.blocks_of(domain)
        tops = np.hstack([on_nodes[:, block.cells].max(axis=2) for block in blocks])
        lows = np.hstack([on_nodes[:, block.cells].min(axis=2) for block in blocks])
        sizes = np.concatenate([field.cell_sizes(domain, i) for i in range(len(blocks))])
        matter = self._matter(tops, sizes, _NEGLIGIBLE_CELLS)
        # With this order, a Gauss rule gets ∫ σ^30 within 0.3% where σ falls by this share.
        fall = (1 - lows / (tops + 1e-300))[:, matter].max(axis=0)
        orders = np.ones(len(matter), dtype=int)
        orders[matter] = np.ceil(0.7 + 7 * np.sqrt(fall))
        orders[matter] = self._affordable(orders[matter], blocks[0].cell_type.dimension)
        # A file's stress may jump between cells, and then the nodes' averages hide the peak.
        jumps = field.origin.labelled and not all(block.shared for block in blocks)
        peaks = _near(tops, tops.max(axis=1)) | (matter & jumps)
        groups, start = [], 0
        for i, block in enumerate(blocks):
            own, with_nodes = orders[start : start + len(block)], peaks[start : start + len(block)]
            for order, nodes in product(np.unique(own).tolist(), (False, True)):
                if len(rows := np.flatnonzero((own == order) & (with_nodes == nodes))):
                    groups.append(self._group(i, rows, order, start, nodes))
            start += len(block)
        return groups

    def _affordable(self, orders: Indices, dimension: int) -> Indices:
        """These orders, raised where the cells are few and cut where they are very many."""
        dimension, angles = max(dimension, 1), len(self._cycle.angles)
        least = int((_POINTS[0] / (len(orders) * angles)) ** (1 / dimension))
        # Our own meshes are small, and are refined until the loads settle.
        least = least if self.field.origin.labelled else max(least, _ORDERS[1] // 2)
        orders = np.clip(np.maximum(orders, least), *_ORDERS)
        while orders.max() > _ORDERS[0] and angles * np.sum(orders**dimension) > _POINTS[1]:
            orders = np.minimum(orders, orders.max() - 1)
        return orders

    def _group(self, index: int, rows: Indices, order: int, start: int, nodes: bool) -> _Group:
        """Cells that may hold the peak also get their ``nodes``, as points of no size."""
        field, domain, angles = self.field, self.sampling.domain, len(self._cycle.angles)
        block = field.blocks_of(domain)[index]
        places = gauss_rule(block.cell_type.family, order).points
        if order == 1:
            cuts = slices(len(rows), 2048)
            parts = (field.point_sizes(domain, index, rows[cut], 3) for cut in cuts)
            sizes = np.concatenate([part.sum(axis=1, keepdims=True) for part in parts])
        else:
            sizes = field.point_sizes(domain, index, rows, order)
        if nodes and block.volumes is None:
            places = np.vstack([places, block.cell_type.nodes])
            sizes = np.pad(sizes, ((0, 0), (0, len(places) - sizes.shape[1])))
        tensors = self._cycle.in_cells(domain, index, rows, block.cell_type.shape(places))
        if self.sampling.integration == "element-mean":
            shares = (sizes / (sizes.sum(axis=1, keepdims=True) + 1e-300))[:, None]
            means = (shares @ values.reshape(*sizes.shape, -1) for values in tensors)
            tensors = [np.repeat(mean[:, 0], len(places), axis=0) for mean in means]
        residual = None
        if field.residual:
            normals = face_normals(field, block, rows, places).reshape(-1, 3)
            residual = along_surface(field.residual.stresses[0], normals)
        cycles = self._cycle.of(tensors, residual)
        return _Group(start + rows, np.repeat(sizes / angles, angles, axis=1), cycles)

    @cached_property
    def _sizes(self) -> Array:
        return np.concatenate([group.sizes.ravel() for group in self._groups])

    @cached_property
    def _lines(self) -> Lines:
        cycles = np.concatenate([group.cycles for group in self._groups])
        rough = self._lines_of(cycles, self._loads, exact=False)
        stresses = np.array([rough.at(load) for load in self._loads])
        matter = self._matter(stresses, self._sizes, _NEGLIGIBLE_POINTS) & (self._sizes > 0)
        peaks = _highest(stresses, _MOST_PEAKS)
        matter[peaks[_near(stresses[:, peaks], stresses.max(axis=1))]] = True
        return rough.refined(matter, self._exact(cycles[matter]))

    def _exact(self, cycles: Array) -> Lines:
        loads = self._load * _LOADS[: None if self._cycle.has_static else 1]
        return self._lines_of(cycles, loads.tolist(), exact=True)

    def _samples(self, load: float) -> tuple[Array, Array]:
        """Where the inside is more highly stressed than the surface, all counts that much more."""
        stress = self._lines.at(load)
        if self._inside and stress.any():
            stress *= max(self._inside[1].at(load).max() / stress.max(), 1)
        return stress, self._sizes

    @cached_property
    def _inside(self) -> tuple[_Inside, Lines] | None:
        """The points inside that come nearest to passing the surface, or pass it furthest."""
        if self.sampling.domain != "surface" or self.sampling.integration != "quadrature":
            return None
        loads = self._wide_loads
        highest = np.array([self._lines.at(load).max() for load in loads])
        kept = []
        for below in chain(self._in_profile, self._inner_nodes()):
            cycles = self._cycle.of(below.tensors, below.residual)
            bounds = self.criterion.at_most(cycles, loads)
            rows = np.flatnonzero(_near(bounds, highest))
            stresses = self._at_loads(cycles[rows], loads, exact=False)
            highest = np.maximum(highest, stresses.max(axis=1, initial=0))
            near = _near(stresses, highest)
            stresses[:, near] = self._at_loads(cycles[rows[near]], loads, exact=True)
            top = _highest(stresses, _MOST_INSIDE)
            points = rows[top] // len(self._cycle.angles)
            if len(top):
                found = cycles[rows[top]], below.positions[points], below.depths[points]
                kept.append((stresses[:, top].T, *found))
        if not kept:
            return None
        stresses, *parts = map(np.concatenate, zip(*kept, strict=True))
        inside = _Inside(*parts).select(_highest(stresses.T, _MOST_INSIDE))
        return inside, self._exact(inside.cycles)

    @cached_property
    def _may_pass(self) -> Mask:
        """The nodes whose tensors are large enough that they may pass the surface's peak."""
        cycle, bounds = self._cycle, np.empty(len(self.field.points))
        for rows in self._chunks(len(bounds)):
            tensors = [one[rows] for one in cycle.on_nodes]
            bounds[rows] = cycle.bound(tensors, self.criterion, min(self._wide_loads))
        return bounds > min(self._lines.at(load).max() for load in self._wide_loads)

    def _inner_nodes(self) -> Iterator[Below]:
        nodes = np.setdiff1d(np.flatnonzero(self._may_pass), self._in_domain, assume_unique=True)
        for some in (nodes[rows] for rows in self._chunks(len(nodes))):
            depths = self._depths[0][some] if self.field.residual else np.full(len(some), np.inf)
            tensors = [one[some] for one in self._cycle.on_nodes]
            yield Below(tensors, self.field.points[some], depths, self._residual_at(some))

    @cached_property
    def _in_profile(self) -> list[Below]:
        """Points between the nodes, where a residual profile has its kinks."""
        found: list[Below] = []
        for i, block in enumerate(self.field.blocks if self.field.residual else ()):
            may_pass = np.flatnonzero(self._may_pass[block.cells].any(axis=1))
            cells = self._at_kinks(block.cells, may_pass)
            for rows in self._chunks(len(cells), 125):
                found += profile_points(self._cycle, self._surface, i, cells[rows])
        return [below for below in found if len(below.depths)]

    def _at_kinks(self, cells: Indices, rows: Indices) -> Indices:
        """Of these rows, the most highly stressed cells at each depth of the residual profile.

        Each depth has its own contest: on a fine mesh, the highest cells of all lie too shallow.
        """
        assert self.field.residual
        depths, kinks = self._depths[0][cells[rows]], np.array(self.field.residual.depths)
        low, high = depths.min(axis=1), depths.max(axis=1)
        if self.field.geometry == "plane":  # whose cells reach all depths below their flat sides
            low, kinks = np.zeros(len(low)), np.minimum(kinks, self.field.thickness / 2)
        reach = [np.flatnonzero((low <= depth) & (depth <= high)) for depth in kinks]
        # Those at the surface stand for depth 0. A coarse one may be deep between its nodes.
        reach[0] = np.flatnonzero(np.isin(cells[rows], self._in_domain).any(axis=1))
        nodes = np.unique(cells[rows[np.concatenate(reach)]])
        on_nodes = np.zeros((len(self._loads), len(self.field.points)))
        on_nodes[:, nodes] = self._estimates(nodes, self._loads, with_residual=False)
        count = max(_MOST_CELLS // len(kinks), 20)
        tops = (own[_highest(on_nodes[:, cells[rows[own]]].max(axis=2), count)] for own in reach)
        return rows[np.unique(np.concatenate([*tops]))]


def _highest(stresses: Array, count: int) -> Indices:
    """The columns of (loads, points) that are among this many highest at any load."""
    if stresses.shape[1] <= count:
        return np.arange(stresses.shape[1])
    return np.unique(np.argpartition(stresses, -count, axis=1)[:, -count:])


def _near(estimates: Array, highest: Array) -> Mask:
    """Which columns of (loads, points) may in truth reach the ``highest`` of any load."""
    return np.any(estimates > _ESTIMATED * highest[:, None], axis=0)
