"""Anything with a `__geo_interface__`, as GeoJSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._core import Source

Feature = dict[str, Any]


def is_geometric(thing: object) -> bool:
    if isinstance(thing, Mapping):
        return isinstance(thing.get("type"), str)
    # A frame builds its interface on every access, so the class is asked first.
    return hasattr(type(thing), "__geo_interface__") or hasattr(thing, "__geo_interface__")


def has_labels(frame: object) -> bool:
    """Whether the index of a frame says more than the order of its rows."""
    index = getattr(frame, "index", None)
    return index is None or callable(index) or index.name is not None or index.dtype.kind not in "iu"


def system_of(crs: Any) -> str:
    if isinstance(crs, int | np.integer):
        return f"EPSG:{crs}"
    return str(crs.to_string() if hasattr(crs, "to_string") else crs)


def collection(thing: Any) -> dict[str, Any]:
    """A feature collection, with the coordinate system that the thing carries."""
    outer = dict(thing if isinstance(thing, Mapping) else thing.__geo_interface__)
    if outer.get("type") != "FeatureCollection":
        feature = outer if outer.get("type") == "Feature" else {"type": "Feature", "geometry": outer}
        outer = {"type": "FeatureCollection", "features": [feature]}
    keeps_ids = has_labels(thing)
    outer["features"] = [_cleaned(feature, keeps_ids) for feature in outer.get("features", ())]
    outer.pop("bbox", None)
    return _in_system_of(thing, outer)


def gathered(things: Iterable[Any], holder: object) -> dict[str, Any]:
    """One collection of geometries or features, in their own system or that of their holder."""
    parts = [collection(thing) for thing in things]
    crs = parts[0].get("crs") if parts else None
    if any(part.get("crs") != crs for part in parts):
        raise ValueError("the shapes are in different coordinate systems")
    features = [feature for part in parts for feature in part["features"]]
    return _in_system_of(holder, {"type": "FeatureCollection", "crs": crs, "features": features})


def with_property(shapes: dict[str, Any], key: str, values: Iterable[object]) -> dict[str, Any]:
    for feature, value in zip(shapes["features"], values, strict=False):
        others = {name: own for name, own in feature["properties"].items() if name.lower() != key}
        feature["properties"] = {**others, key: _plain(key, value)}
    return shapes


def has_heights(shapes: Mapping[str, Any]) -> bool:
    points = (it["geometry"] for it in shapes["features"] if it["geometry"] and "Point" in it["geometry"]["type"])
    return any(np.asarray(point["coordinates"])[..., 2:].any() for point in points)


def source(label: str, shapes: Mapping[str, Any]) -> Source:
    try:
        return Source.shapes(label, json.dumps(shapes, allow_nan=False, default=_serialisable))
    except ValueError:
        raise ValueError(f"{label}: a geometry has a coordinate that is not finite") from None


def _in_system_of(thing: object, shapes: dict[str, Any]) -> dict[str, Any]:
    if crs := getattr(thing, "crs", None):
        shapes["crs"] = {"type": "name", "properties": {"name": system_of(crs)}}
    return shapes


def _cleaned(feature: Any, keeps_id: bool) -> Feature:
    feature = getattr(feature, "__geo_interface__", feature)
    properties = {str(key): _plain(key, value) for key, value in (feature.get("properties") or {}).items()}
    geometry = getattr(feature.get("geometry"), "__geo_interface__", feature.get("geometry"))
    identity = feature.get("id") if keeps_id else None
    return {"type": "Feature", "id": identity, "properties": properties, "geometry": geometry}


def _plain(key: object, value: object) -> object:
    """JSON has no infinity and no NaN."""
    if isinstance(value, list | tuple | np.ndarray) and np.ndim(np.asarray(value, object)) > 0:
        return [_plain(key, item) for item in value]
    if isinstance(value, Mapping):
        return {str(name): _plain(name, item) for name, item in value.items()}
    if isinstance(value, float | np.floating) and not math.isfinite(value):
        return None if math.isnan(value) else "solid" if str(key).lower() == "weight" and value > 0 else str(value)
    return value


def _serialisable(value: Any) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    return value.isoformat() if hasattr(value, "isoformat") else getattr(value, "__geo_interface__", str(value))
