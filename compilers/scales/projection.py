"""Map projections, with the names and parameters of Vega's.

Formulas: Snyder, "Map Projections: A Working Manual" (1987); Šavrič et al. for Equal Earth (2018)
and Natural Earth (2011). `albersUsa` has the insets of d3-geo. The plane is Vega's at scale 1
and without translation, so y runs down.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from wakeline.compilers.expr import Code, Expr
from wakeline.transforms.arrays import Floats
from wakeline.transforms.places.gazetteer import wrapped

if TYPE_CHECKING:
    from wakeline.compilers.scene.zoom import Zoom

ProjectionName = Literal[
    "mercator",
    "equirectangular",
    "equalEarth",
    "naturalEarth1",
    "conicEqualArea",
    "azimuthalEqualArea",
    "albersUsa",
]
Bounds = tuple[float, float, float, float]

_MERCATOR_EDGE = 85.0511  # degrees, where the world is square


@dataclass(frozen=True)
class Sheet:
    """One continuous part of a projection, such as the Alaska inset of Albers USA."""

    name: ProjectionName
    meridian: float = 0
    parallels: tuple[float, float] = (0, 0)
    """The standard parallels of a conic. An azimuthal projection is centred between them."""
    centre: tuple[float, float] | None = None
    """The point, east of `meridian` and north, that lands on `shift`."""
    scale: float = 1
    shift: tuple[float, float] = (0, 0)
    frame: Bounds = (-np.inf, -np.inf, np.inf, np.inf)
    """The part of the plane that it may use."""

    @property
    def window(self) -> Bounds:
        """What it can show, in degrees east of `meridian` and north."""
        if self.centre:
            return (-60, 0, 60, 85)
        if self.name == "azimuthalEqualArea":  # the far pole would be smeared around the rim
            return (-180, -60, 180, 90) if sum(self.parallels) >= 0 else (-180, -90, 180, 60)
        edge = _MERCATOR_EDGE if self.name == "mercator" else 90
        return (-180, -edge, 180, edge)

    def plane(self, east: ArrayLike, lat: ArrayLike) -> Floats:
        """Points `east` of the meridian. Beyond 180 degrees the map runs on."""
        xy = np.column_stack(self._raw(np.radians(east), np.radians(lat)))
        if self.centre:
            xy -= np.array(self._raw(*np.radians(self.centre)))
        return np.asarray(xy * (self.scale, -self.scale) + self.shift)

    def _raw(self, lam: Floats, phi: Floats) -> tuple[Floats, Floats]:
        if self.name == "mercator":
            edge = np.radians(89.9)
            return lam, np.log(np.tan(np.pi / 4 + np.clip(phi, -edge, edge) / 2))
        if self.name == "equirectangular":
            return lam, phi
        if self.name == "equalEarth":
            root = np.sqrt(3) / 2
            theta = np.arcsin(root * np.sin(phi))
            terms = np.array([1.340264, -0.081106, 0, 0.000893, 0.003796])
            slope = polyval(theta**2, terms * (1, 3, 5, 7, 9))
            return lam * np.cos(theta) / (root * slope), theta * polyval(theta**2, terms)
        if self.name == "naturalEarth1":
            across = polyval(phi**2, (0.8707, -0.131979, -0.013791, 0, 0, 0.003971, -0.001529))
            up = polyval(phi**2, (1.007226, 0.015085, 0, -0.044475, 0.028874, -0.005916))
            return lam * across, phi * up
        low, high = np.radians(self.parallels)
        if self.name == "azimuthalEqualArea":
            sin, cos = np.sin((low + high) / 2), np.cos((low + high) / 2)
            facing = np.cos(phi) * np.cos(lam)
            k = np.sqrt(2 / np.maximum(1 + sin * np.sin(phi) + cos * facing, 1e-9))
            return k * np.cos(phi) * np.sin(lam), k * (cos * np.sin(phi) - sin * facing)
        n = (np.sin(low) + np.sin(high)) / 2
        if abs(n) < 1e-6:  # the cone is a cylinder
            return lam * np.cos(low), np.sin(phi) / np.cos(low)
        c = 1 + np.sin(low) * (2 * n - np.sin(low))
        radius = np.sqrt(np.maximum(c - 2 * n * np.sin(phi), 0)) / n
        return radius * np.sin(lam * n), np.sqrt(c) / n - radius * np.cos(lam * n)


_CONIC: ProjectionName = "conicEqualArea"
_USA = (
    Sheet(_CONIC, -96, (29.5, 45.5), (-0.6, 38.7), frame=(-0.455, -0.238, 0.455, 0.238)),
    Sheet(_CONIC, -154, (55, 65), (-2, 58.5), 0.35, (-0.307, 0.201), (-0.425, 0.12, -0.214, 0.234)),
    Sheet(_CONIC, -157, (8, 18), (-3, 19.9), 1, (-0.205, 0.212), (-0.214, 0.166, -0.115, 0.234)),
)


@dataclass(frozen=True)
class Projection:
    """The scale from longitude and latitude to pixels."""

    name: ProjectionName
    sheets: tuple[Sheet, ...]
    scale: float = 1
    shift: tuple[float, float] = (0, 0)
    zoom: Zoom | None = None

    @property
    def has_seam(self) -> bool:
        """Whether it cuts the globe open opposite its meridian."""
        return self.name not in ("albersUsa", "azimuthalEqualArea")

    def east(self, lon: ArrayLike) -> Floats:
        return wrapped(np.asarray(lon) - self.sheets[0].meridian)

    def __call__(self, lon: ArrayLike, lat: ArrayLike) -> Floats:
        """Pixels before any zoom: NaN for points that cannot be shown."""
        lon, lat = np.atleast_1d(lon), np.atleast_1d(lat)
        points = np.full((len(lon), 2), np.nan)
        for sheet in reversed(self.sheets):
            xy = sheet.plane(wrapped(lon - sheet.meridian), lat)
            shown = ((xy >= sheet.frame[:2]) & (xy <= sheet.frame[2:])).all(axis=1)
            shown &= (lat >= sheet.window[1]) & (lat <= sheet.window[3])
            points[shown] = xy[shown]
        return self.pixels(points)

    def pixels(self, plane: Floats) -> Floats:
        """Of points in the plane of a sheet."""
        return np.asarray(plane * self.scale + self.shift)

    def expr(self, x: Code = "datum.x", y: Code = "datum.y") -> tuple[Expr, Expr]:
        """Where the zoom has taken a point that this scale projected."""
        moved = (self.zoom.x(x), self.zoom.y(y)) if self.zoom else (str(x), str(y))
        return Expr(moved[0]), Expr(moved[1])

    def vega(self) -> dict[str, Any]:
        found = {"type": self.name, "scale": self.scale, "translate": list(self.shift)}
        if self.name == "albersUsa":
            return found
        sheet = self.sheets[0]
        tilt = -sum(sheet.parallels) / 2 if self.name == "azimuthalEqualArea" else 0
        found |= {"rotate": [-sheet.meridian, tilt], "center": [0, 0]}
        return found | ({"parallels": list(sheet.parallels)} if self.name == _CONIC else {})


def choose(name: ProjectionName | None, lon: Floats, lat: Floats, links: Floats) -> Projection:
    """A projection centred on places. `links` has two longitudes and a weight for each flow."""
    if name == "albersUsa":
        return Projection(name, _USA)
    meridian = _meridian(lon, links)
    wide, (south, north) = np.ptp(wrapped(lon - meridian)), (lat.min(), lat.max())
    if name is None:
        if south > 66 or north < -60:
            name = "azimuthalEqualArea"
        elif wide < 15 and north - south < 12:
            name = "mercator"
        else:
            name = "conicEqualArea" if wide < 110 and north - south < 70 else "equalEarth"
    sixth = (north - south) / 6  # the usual rule for standard parallels
    return Projection(name, (Sheet(name, meridian, (south + sixth, north - sixth)),))


def _meridian(lon: Floats, links: Floats) -> float:
    """The central meridian: opposite the gap that least traffic crosses, or the widest such."""
    stops = np.unique(lon % 360)
    gaps = np.diff(stops, append=stops[0] + 360)
    a, b = (np.searchsorted(stops, links[:, end] % 360) for end in (0, 1))
    eastward = (stops[b] - stops[a]) % 360 <= 180
    west, east = np.where(eastward, a, b), np.where(eastward, b, a)
    steps = np.bincount(west, links[:, 2], len(stops)) - np.bincount(east, links[:, 2], len(stops))
    crossing = np.cumsum(steps) + links[west > east, 2].sum()
    quiet = crossing <= max(crossing.min(), 0) * 1.5 + 1e-9 * links[:, 2].sum()
    best = np.argmax(np.where(quiet, gaps, -1))
    return float(wrapped(stops[best] + gaps[best] / 2 + 180))
